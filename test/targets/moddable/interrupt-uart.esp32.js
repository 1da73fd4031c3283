// InterruptUartPort and its C, over the modelled UART. test/uart/core.c tests the core by itself.
import { BrokenPipe, Overrun, WouldBlock, writeText } from "steadyio";
import { LineReader } from "steadyio/codec";
import { BusClosed, FramingError, LineBreak, LinePause, ParityError } from "steadyio/hal";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, equalBytes, errorKind, near, ok, throws } from "../../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";
import { BREAK, FRAMING, PARITY, withInterruptUarts } from "../../xs/stand-ins/serial-model.js";

const PINS = { receive: 16, transmit: 17 };
const data = randomBytes(seeded(1), 5000);
const SIGNS = new Map([
  [Overrun, "|"],
  [FramingError, "F"],
  [ParityError, "P"],
  [LineBreak, "B"],
  [LinePause, " "],
]);

function setUp(options, uartOptions, model = {}) {
  const { clock, lines } = withInterruptUarts(powerOn());
  const line = lines[1];
  for (const name in model) line.set(name, model[name]);
  const port = new InterruptUartPort({ ...PINS, ...options });
  const uart = new Uart(port, uartOptions);
  const sent = [];
  line.onTransmit = (buf, offset, length) => sent.push(...buf.subarray(offset, offset + length));
  return { clock, line, port, uart, sent };
}

/** Collects what arrives from now on: bytes, and for each gap as many `undefined`s as it is long. */
function collect(uart) {
  const got = [];
  const buf = new Uint8Array(100);
  uart.onReadable = () => {
    for (let count; (count = uart.read(buf)) && count !== WouldBlock;)
      got.push(...(count === Overrun ? new Array(uart.gapSize) : buf.subarray(0, count)));
  };
  return got;
}

/** All that has arrived and will, as text with signs for what is not a byte. */
function story(clock, uart) {
  const buf = new Uint8Array(100);
  let text = "";
  uart.onReadable = () => {
    for (let count; (count = uart.read(buf)) && count !== WouldBlock;)
      text += SIGNS.get(count) ?? textOf(buf, count);
  };
  uart.onReadable();
  clock.run(1000);
  return text;
}

describe("InterruptUartPort receiving", () => {
  it("loses nothing at 921600 baud while the program blocks for 45 ms, with a ring sized by the rule", () => {
    const { clock, line, uart } = setUp(
      { baud: 921600 },
      { receiveBuffer: Math.ceil((921600 / 8000) * (45 + 10)) },
    );
    const got = collect(uart);
    line.play(data);
    line.play(data);
    clock.run(9);
    clock.delay(45);
    clock.run(100);
    equalBytes(got, [...data, ...data]);
  });

  it("gives every gap of too small a ring its exact place and count", () => {
    const { clock, line, uart } = setUp({ receiveBuffer: 100 });
    const got = collect(uart);
    line.play(data);
    for (let i = 0; i < 20; i++) {
      clock.delay(10 + i);
      clock.run(3);
    }
    clock.run(100);
    equal(got.length, data.length);
    ok(got.every((byte, at) => byte === undefined || byte === data[at]));
    deepEqual([uart.dropped, uart.overruns], [got.filter((byte) => byte === undefined).length, 20]);
  });

  it("reports no gap when the ring is exactly full", () => {
    const { clock, line, uart } = setUp({ receiveBuffer: 100 });
    const got = collect(uart);
    line.play(data, 0, 100);
    clock.delay(50);
    clock.run(10);
    equalBytes(got, data.subarray(0, 100));
  });

  it("reports the hardware's overflow at its place", () => {
    const { clock, line, uart } = setUp({}, {}, { interruptsOffUntil: 3.5 });
    line.play(bytesOf("a".repeat(40) + "bcd"));
    equal(story(clock, uart), "a".repeat(32) + "|bcd");
    deepEqual([uart.overruns, uart.dropped], [1, 0]);
  });

  it("holds bytes back while the Uart's ring is full", () => {
    const { clock, line, uart } = setUp({}, { receiveBuffer: 16 });
    line.play(data, 0, 1000);
    clock.run(500);
    const got = collect(uart);
    uart.onReadable();
    clock.run(15);
    equalBytes(got, data.subarray(0, 1000));
  });

  it("fills a ring that is read in part, across its end", () => {
    const { clock, line, uart } = setUp({ baud: 9600 }, { receiveBuffer: 23 });
    const random = seeded(2);
    const got = new Uint8Array(1000);
    line.play(data, 0, got.length);
    for (let at = 0; at < got.length && clock.now() < 5000; clock.run(random(12))) {
      const count = uart.read(got, at, Math.min(1 + random(12), got.length - at));
      if (count !== WouldBlock) at += count;
    }
    equalBytes(got, data.subarray(0, got.length));
  });

  it("keeps any number of line errors at their places, and counts them", () => {
    const { clock, line, uart } = setUp();
    for (let i = 0; i < 30; i++)
      for (const flags of [FRAMING, PARITY, BREAK | FRAMING]) {
        line.play(bytesOf("ab"));
        line.play(data, 0, 1, flags);
      }
    clock.run(100);
    equal(story(clock, uart), "abFabPabB".repeat(30));
    deepEqual([uart.framingErrors, uart.parityErrors, uart.breaks, uart.overruns], [30, 30, 30, 0]);
  });

  it("wakes at a pause, within the latency, and at half a ring, but not every few bytes", () => {
    const wakesOf = (options, length) => {
      const { clock, line, uart } = setUp(options, { receiveBuffer: 8192 });
      const times = [];
      uart.onReadable = () => times.push(clock.now());
      line.play(data, 0, length);
      clock.run(1000);
      return times;
    };
    const longestWait = (times) => Math.max(...times.map((time, i) => time - (times[i - 1] ?? 0)));
    deepEqual(wakesOf({}, 3), [0.75]);
    near(longestWait(wakesOf({}, 5000)), 9, 1);
    near(longestWait(wakesOf({ latencyMs: 100 }, 5000)), 99, 1);
    ok(wakesOf({}, 5000).length < 56);
    near(longestWait(wakesOf({ latencyMs: 1000, receiveBuffer: 1000 }, 5000)), 44, 1);
  });

  for (const [hardware, hasFixedTimeout] of [
    ["an adjustable", 0],
    ["a fixed", 1],
  ])
    for (const [baud, pauseMs] of [
      [9600, 3.6],
      [115200, 1.75],
      [115200, 20],
    ])
      it(`keeps pauses of ${pauseMs} ms at ${baud} baud for a late reader, with ${hardware} timeout`, () => {
        const { clock, line, uart } = setUp({ baud }, {}, { hasFixedTimeout });
        const frames = Array.from({ length: 40 }, (_, i) => "x".repeat(i + 1));
        ok(uart.markPauses(pauseMs));
        for (const frame of frames) {
          line.play(bytesOf(frame));
          line.playSilence(0.6 * pauseMs);
          line.play(bytesOf("y"));
          line.playSilence(1.1 * pauseMs);
        }
        clock.delay(2000);
        equal(story(clock, uart), frames.join("y ") + "y ");
      });

  it("marks the last pause on time, and refuses one that the hardware cannot tell", () => {
    const { clock, line, uart } = setUp({}, {}, { hasFixedTimeout: 1 });
    ok(uart.markPauses(20));
    ok(!uart.markPauses(0.1));
    throws(() => uart.setBaud(300), "baud: 300");
    equal(line.get("settings.baud"), 115200);
    line.play(bytesOf("a"));
    clock.run(19);
    deepEqual([uart.read(new Uint8Array(4)), uart.fillBuf()], [1, WouldBlock]);
    clock.run(3);
    equal(uart.fillBuf(), LinePause);
  });

  it("stops the sender with RTS, however long nobody reads", () => {
    const { clock, line, uart } = setUp({ rts: 18, receiveBuffer: 64 }, { receiveBuffer: 32 });
    line.play(data);
    clock.run(1000);
    ok(line.pending > 4800);
    const got = collect(uart);
    uart.onReadable();
    clock.run(1000);
    equalBytes(got, data);
  });

  it("gives a subscriber whole lines, also when a CR and its LF come apart", () => {
    const { clock, line, uart } = setUp();
    const got = [];
    new LineReader(uart, { maxLength: 20 }).subscribe(
      (frame, length) => got.push(textOf(frame, length)),
      (error) => got.push(error),
    );
    for (const piece of ["one\r", "\ntw", "o\nto"]) {
      line.play(bytesOf(piece));
      line.playSilence(5);
    }
    line.play(data, 0, 1, PARITY);
    line.play(bytesOf("n\nthree\n"));
    clock.run(50);
    deepEqual(got, ["one", "two", ParityError, "three"]);
  });

  it("moves bytes by polling alone, and runs the callbacks later", () => {
    const { clock, line, uart } = setUp();
    const calls = [];
    uart.onReadable = () => calls.push("readable");
    line.play(data, 0, 3);
    clock.delay(0.3);
    uart.poll();
    deepEqual([uart.read(new Uint8Array(9)), calls], [3, []]);
    clock.run(20);
    deepEqual(calls, ["readable"]);
  });

  it("serves a listener that is no Uart", () => {
    const { clock, lines } = withInterruptUarts(powerOn());
    const got = [];
    new InterruptUartPort(PINS).listen({
      received: (buf, offset, length) => got.push(...buf.subarray(offset, offset + length)),
    });
    lines[1].play(data);
    clock.run(500);
    equalBytes(got, data);
  });
});

describe("InterruptUartPort sending", () => {
  it("keeps the line busy, and says when the last bit has left", () => {
    const { clock, line, uart, sent } = setUp({ baud: 100000 });
    let at = 0;
    let drainedAt = 0;
    uart.onWritable = () => {
      for (let count; at < data.length && (count = uart.write(data, at)) !== WouldBlock;) at += count;
      if (at === data.length && !uart.drain()) drainedAt = clock.now();
    };
    uart.onWritable();
    clock.run(1000);
    equalBytes(sent, data);
    equal(line.get("lastBitAt"), 500);
    near(drainedAt, 500.15, 0.15);
  });

  it("waits for CTS", () => {
    const { clock, line, uart, sent } = setUp({ cts: 19 }, {}, { ctsIsHigh: 1 });
    uart.write(data, 0, 100);
    clock.run(100);
    deepEqual([sent.length, uart.drain()], [0, WouldBlock]);
    line.set("ctsIsHigh", 0);
    clock.run(100);
    deepEqual([sent.length, uart.drain()], [100, undefined]);
  });

  it("changes speed only after the last bit", () => {
    const { clock, line, uart } = setUp({ dataBits: 7, parity: "odd", stopBits: 2 });
    deepEqual(
      ["dataBits", "parity", "stopBits"].map((name) => line.get(`settings.${name}`)),
      [7, 2, 2],
    );
    writeText(uart, "AT+IPR=11000\r");
    equal(uart.setBaud(11000), WouldBlock);
    clock.run(2);
    equal(uart.setBaud(11000), undefined);
    throws(() => uart.setBaud(6000000), "baud");
    deepEqual([line.get("settings.baud"), uart.msPerByte], [11000, 1]);
  });

  it("sends a break, and later bytes after it", () => {
    const { clock, line, uart, sent } = setUp({ driverEnable: 4, dropEcho: true }, {}, { hearsItself: 1 });
    equal(uart.sendBreak(5), undefined);
    uart.write(data, 0, 10);
    clock.run(4);
    deepEqual([sent.length, uart.drain()], [0, WouldBlock]);
    equal(story(clock, uart), "");
    equalBytes(sent, data.subarray(0, 10));
    near(line.get("breakLasted"), 5.5, 0.5);
    deepEqual([line.get("sentWithoutDriver"), line.get("driverIsOn"), uart.drain()], [0, 0, undefined]);
  });

  it("releases an RS-485 bus at the last stop bit although the program blocks, and drops just its echo", () => {
    const { clock, line, uart } = setUp({ driverEnable: 4, dropEcho: true }, {}, { hearsItself: 1 });
    line.play(bytesOf("ask"));
    clock.delay(0.3);
    uart.write(data, 0, 200);
    line.playSilence(17.4);
    line.play(bytesOf("reply"));
    clock.delay(100);
    equal(line.get("driverOffAt"), line.get("lastBitAt"));
    equal(line.get("sentWithoutDriver"), 0);
    equal(story(clock, uart), "askreply");
  });

  it("goes through a subclass's write", () => {
    withInterruptUarts(powerOn());
    const lengths = [];
    class Watched extends InterruptUartPort {
      write(buf, offset, length) {
        lengths.push(length);
        return super.write(buf, offset, length);
      }
    }
    writeText(new Uart(new Watched(PINS)), "abc");
    deepEqual(lengths, [3]);
  });

  it("refuses to send without a transmit pin", () => {
    const { uart } = setUp({ transmit: undefined });
    errorKind(uart.sendBreak(1), "Unsupported");
    errorKind(uart.write(data), "Unsupported");
  });
});

describe("InterruptUartPort opening and closing", () => {
  it("names the option that it refuses, and holds nothing afterwards", () => {
    setUp();
    const open = (options) => () => new Uart(new InterruptUartPort({ receive: 4, transmit: 5, ...options }));
    for (const [options, words] of [
      [{ transmit: 17 }, "transmit: pin 17"],
      [{ rts: 4 }, "rts: pin 4"],
      [{ cts: 24 }, "cts: pin 24"],
      [{ receive: -1 }, "receive must be"],
      [{ receive: undefined, transmit: undefined }, "needs a receive pin"],
      [{ transmit: undefined, driverEnable: 2 }, "driverEnable needs a transmit pin"],
      [{ flowControl: "hardware" }, "flowControl needs"],
      [{ port: 1 }, "port"],
      [{ baud: 49 }, "baud"],
      [{ baud: 6000000 }, "baud"],
      [{ parity: "mark" }, "parity"],
      [{ latencyMs: 0 }, "latencyMs"],
      [{ receiveBuffer: 0 }, "receiveBuffer"],
      [{ receiveBuffer: 0x100000 }, "no memory"],
    ])
      throws(open(options), words);
    open({})();
  });

  it("hands over what it holds when it closes, and counts what does not fit", () => {
    const { clock, line, port, uart } = setUp({}, { receiveBuffer: 4 });
    line.play(bytesOf("abcdef"));
    clock.delay(5);
    uart.close();
    port.close();
    port.poll();
    deepEqual([story(clock, uart), uart.dropped], ["abcd|", 2]);
    deepEqual([uart.write(data), port.write(data, 0, 1), line.get("isOpen")], [BrokenPipe, BusClosed, 0]);
  });

  it("can be opened again while a message for the closed port is on its way", () => {
    const { clock, line, uart } = setUp();
    line.play(bytesOf("old"));
    clock.delay(5);
    uart.close();
    const again = new Uart(new InterruptUartPort(PINS));
    line.play(bytesOf("new"));
    equal(story(clock, again), "new");
  });

  for (const [callback, flags] of [
    ["onReadable", 0],
    ["onReadable", FRAMING],
    ["onWritable", 0],
  ])
    it(`can be closed from ${callback}${flags ? " at a line error" : ""}`, () => {
      const { clock, line, uart } = setUp();
      let calls = 0;
      uart[callback] = () => {
        calls++;
        uart.close();
      };
      line.play(data, 0, 1000, flags);
      for (let i = 0; i < 3; i++) uart.write(data);
      clock.delay(50);
      clock.run(100);
      deepEqual([calls, line.get("isOpen")], [1, 0]);
    });

  allocatesNothing("traffic both ways, with gaps, errors, pauses, a break and polling,", () => {
    const { clock, line, uart } = setUp({ receiveBuffer: 100, driverEnable: 4 });
    const buf = new Uint8Array(100);
    line.onTransmit = undefined;
    uart.markPauses(20);
    uart.onReadable = () => {
      while (uart.read(buf) !== WouldBlock);
    };
    return () => {
      const { overruns, breaks } = uart;
      equal(uart.setBaud(115200), undefined);
      equal(uart.sendBreak(1), undefined);
      line.play(data, 0, 1, BREAK);
      line.play(data, 0, 300);
      uart.write(data);
      uart.write(data);
      clock.delay(20);
      uart.poll();
      clock.run(100);
      ok(uart.overruns === overruns + 1 && uart.breaks === breaks + 1 && !uart.drain());
    };
  });
});
