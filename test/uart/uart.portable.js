import { BrokenPipe, NotConnected, Overrun, readExact, WouldBlock, writeAll } from "steadyio";
import { checkLine, FramingError, LineBreak, ParityError } from "steadyio/hal";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, near, ok, throws } from "../support/assert.js";
import { bytesOf, seeded, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";
import { ManualPort } from "../support/port.js";
import { open, take } from "./rig.js";

describe("Uart receiving", () => {
  it("buffers bytes, and says so", () => {
    let calls = 0;
    const { port, uart } = open({ onReadable: () => calls++ });
    ok(!uart.readReady());
    port.deliver(bytesOf("abcd"));
    equal(calls, 1);
    ok(uart.readReady());
    equal(take(uart), "abcd");
    equal(uart.dropped + uart.overruns, 0);
  });

  it("gives Overrun once, at the gap, and counts the bytes", () => {
    const { port, uart } = open();
    port.deliver(bytesOf("abcdef"));
    port.deliver(bytesOf("g"));
    equal(take(uart, 3), "abc");
    port.deliver(bytesOf("hi"));
    equal(uart.peek(new Uint8Array(4)), 1);
    equal(take(uart), "d|hi");
    deepEqual([uart.dropped, uart.overruns], [3, 1]);
  });

  it("keeps a second gap apart from one that has not been reached yet", () => {
    const { port, uart } = open();
    port.deliver(bytesOf("abcde"));
    take(uart, 2);
    port.deliver(bytesOf("fgh"));
    port.deliver(bytesOf("i"));
    equal(take(uart), "cd|fg|");
    deepEqual([uart.dropped, uart.overruns, uart.gapSize], [3, 2, 2]);
  });

  it("gives each line error at its place, and counts it", () => {
    const { port, uart } = open();
    [FramingError, FramingError, ParityError, LineBreak].forEach((error, index) => {
      port.listener.lost(0, error);
      if (index) port.deliver(bytesOf("a"));
    });
    port.listener.lost(0, { kind: "Overrun", message: "a port's own" });
    equal(take(uart), "FFaPaBa|");
    deepEqual(
      [uart.framingErrors, uart.parityErrors, uart.breaks, uart.overruns, uart.dropped],
      [2, 1, 1, 1, 0],
    );
  });

  it("keeps 16 marks apart, and widens the last into a gap that takes in all later ones", () => {
    const { port, uart } = open({ receiveBuffer: 100 });
    for (let i = 0; i < 20; i++) {
      equal(uart.room(), i < 15 ? 100 - i : 0);
      port.listener.lost(i % 2 ? 0 : 10, i % 2 ? ParityError : undefined);
      port.deliver(bytesOf("a"));
    }
    equal(take(uart), "|aPa|aPa|aPa|aPa|aPa|aPa|aPa|a|a");
    deepEqual([uart.gapSize, uart.dropped, uart.overruns, uart.parityErrors], [24, 104, 9, 10]);
  });

  it("says how large a gap is, up to 2^28 - 1", () => {
    const { port, uart } = open();
    port.listener.lost(0xfffffff);
    port.listener.lost(5);
    equal(take(uart), "|");
    deepEqual([uart.gapSize, uart.dropped], [0xfffffff, 0x10000004]);
  });

  it("keeps the pauses of a ring full of short frames, once asked", () => {
    const { port, uart } = open({ receiveBuffer: 100 }, { markPauses: (ms) => ms > 1 });
    port.listener.lost(3);
    port.deliver(bytesOf("z"));
    ok(!uart.markPauses(1) && uart.markPauses(1.5));
    throws(() => uart.markPauses(NaN), "pause");
    let expected = "|z";
    for (let i = 0; i < 24; i++) {
      port.deliver(bytesOf("abcd"));
      port.listener.paused();
      expected += "abcd ";
    }
    equal(take(uart), expected);
    equal(uart.gapSize, 3);
  });

  it("gives a last pause once, whatever comes after it", () => {
    const then = (event) => {
      const { port, uart } = open({}, { markPauses: () => true });
      uart.markPauses(2);
      port.deliver(bytesOf("a"));
      port.listener.paused();
      event(port);
      return take(uart);
    };
    equal(
      then(() => {}),
      "a ",
    );
    equal(
      then((port) => port.deliver(bytesOf("b"))),
      "a b",
    );
    equal(
      then((port) => port.listener.lost(1)),
      "a |",
    );
    equal(
      then((port) => port.listener.ended()),
      "a ",
    );
  });

  it("lets readExact read across pauses", () => {
    const { port, uart } = open();
    const buf = new Uint8Array(2);
    port.deliver(bytesOf("a"));
    port.listener.paused();
    equal(readExact(uart, buf), WouldBlock);
    port.deliver(bytesOf("b"));
    port.listener.paused();
    port.deliver(bytesOf("c"));
    equal(readExact(uart, buf), 2);
    equal(textOf(buf) + take(uart), "ab c");
  });

  it("does not poll in the middle of a burst, which later bytes would overtake", () => {
    let text = "";
    const { port, uart } = open();
    let later = "XY";
    port.poll = () => {
      port.deliver(bytesOf(later));
      later = "";
    };
    uart.onReadable = () => {
      text += take(uart);
      uart.poll();
    };
    port.deliver(bytesOf("abcdefghij"));
    equal(text + take(uart), "abcdefghijXY");
  });

  it("reports the port's own losses, sized or not", () => {
    const { port, uart } = open();
    port.listener.lost(0);
    ok(uart.readReady());
    equal(uart.read(new Uint8Array(0)), 0);
    port.deliver(bytesOf("a"));
    equal(take(uart), "|a");
    port.listener.lost(7);
    equal(uart.fillBuf(), Overrun);
    equal(uart.fillBuf(), WouldBlock);
    deepEqual([uart.dropped, uart.overruns], [7, 2]);
  });

  it("loses nothing of a burst larger than the ring while the callback reads", () => {
    let text = "";
    const { port, uart } = open({ onReadable: () => (text += take(uart, 3)) });
    port.deliver(bytesOf("abcdefghijklmnop"));
    equal(text + take(uart), "abcdefghijklmnop");
  });

  it("counts the rest of a burst if the callback throws", () => {
    const { port, uart } = open({
      onReadable: () => {
        throw new Error("bug in the app");
      },
    });
    throws(() => port.deliver(bytesOf("abcdef")), "bug in the app");
    equal(take(uart), "abcd|");
    equal(uart.dropped, 2);
  });

  it("never lets readExact join bytes across a gap", () => {
    const { port, uart } = open();
    const buf = new Uint8Array(2);
    port.deliver(bytesOf("a"));
    equal(readExact(uart, buf), WouldBlock);
    port.listener.lost(1);
    port.deliver(bytesOf("bc"));
    equal(readExact(uart, buf), Overrun);
    equal(readExact(uart, buf), 2);
    equal(textOf(buf), "bc");
  });

  it("gives buffered bytes and gaps before the port's failure", () => {
    const { port, uart } = open();
    port.deliver(bytesOf("a"));
    port.listener.lost(1);
    port.deliver(bytesOf("b"));
    port.listener.ended(NotConnected);
    equal(take(uart, 2), "a|b");
    equal(uart.read(new Uint8Array(1)), NotConnected);
    equal(uart.write(new Uint8Array(1)), NotConnected);
  });

  it("accounts for every byte under random traffic, and marks each jump", () => {
    const random = seeded(1);
    const { port, uart } = open({ receiveBuffer: 7 });
    const buf = new Uint8Array(10);
    let sent = 0;
    let received = 0;
    let expected = 0;
    let gaps = 0;
    let afterGap = false;
    const read = () => {
      const count = uart.read(buf, 0, 1 + random(9));
      if (count === Overrun) {
        afterGap = true;
        gaps++;
      }
      for (let i = 0; typeof count === "number" && i < count; i++) {
        equal(buf[i] !== (expected & 255), afterGap);
        expected = buf[i] + 1;
        afterGap = false;
        received++;
      }
      return count;
    };
    for (let step = engine === "espruino" ? 200 : 5000; step; step--) {
      if (random(2)) read();
      else {
        const length = 1 + random(6);
        for (let i = 0; i < length; i++) buf[i] = sent++;
        port.listener.received(buf, 0, length);
      }
    }
    while (read() !== WouldBlock);
    ok(gaps > 5);
    equal(uart.overruns, gaps);
    equal(received + uart.dropped, sent);
  });
});

describe("Uart sending", () => {
  it("queues what the port has no room for, and sends it in order", () => {
    let calls = 0;
    const { port, uart } = open({ onWritable: () => calls++ });
    port.room = 3;
    equal(uart.write(bytesOf("abcdef")), 4);
    equal(writeAll(uart, bytesOf("efgh")), WouldBlock);
    equal(writeAll(uart, bytesOf("efg")), 3);
    ok(!uart.writeReady());
    equal(uart.write(bytesOf("h")), WouldBlock);
    equal(uart.flush(), WouldBlock);
    port.room = 10;
    port.listener.writable();
    equal(calls, 1);
    equal(uart.flush(), undefined);
    equal(textOf(port.wire, port.sent), "abcdefg");
  });

  it("reports a failed port on every later write and flush", () => {
    const { port, uart } = open();
    port.failure = NotConnected;
    equal(uart.write(bytesOf("a")), NotConnected);
    port.failure = undefined;
    equal(uart.flush(), NotConnected);
    equal(writeAll(uart, bytesOf("a")), NotConnected);
    equal(uart.write(bytesOf("")), 0);
    throws(() => uart.write(bytesOf("a"), 2));
  });

  it("tells a waiting writer once that the port has failed, and keeps the first failure", () => {
    let calls = 0;
    const { port, uart } = open({ onWritable: () => calls++ });
    port.listener.ended(NotConnected);
    port.listener.ended(BrokenPipe);
    equal(calls, 1);
    equal(uart.read(new Uint8Array(1)), NotConnected);
  });

  it("can still send after the other end has finished", () => {
    const { port, uart } = open();
    port.room = 1;
    port.listener.ended();
    equal(uart.read(new Uint8Array(1)), 0);
    equal(uart.write(bytesOf("a")), 1);
  });
});

describe("Uart's line control", () => {
  it("changes speed and sends a break only once the last bit has left", () => {
    const calls = [];
    let wire = WouldBlock;
    const note = (value) => void calls.push(value);
    const { port, uart } = open({}, { msPerByte: 2, drain: () => wire, setBaud: note, sendBreak: note });
    const outcomes = () => [uart.drain(), uart.setBaud(9600), uart.sendBreak(5)];
    deepEqual(outcomes(), [WouldBlock, WouldBlock, WouldBlock]);
    wire = undefined;
    uart.write(bytesOf("a"));
    deepEqual(outcomes(), [WouldBlock, WouldBlock, WouldBlock]);
    port.room = 1;
    ok(outcomes().every((outcome) => outcome === undefined));
    throws(() => uart.setBaud(0), "baud");
    throws(() => uart.sendBreak(60001), "ms");
    deepEqual([calls, uart.msPerByte], [[9600, 5], 2]);
  });

  it("names what a port without it cannot do", () => {
    const { uart } = open();
    throws(() => uart.drain(), "cannot drain");
    throws(() => uart.setBaud(9600), "cannot setBaud");
    throws(() => uart.sendBreak(1), "cannot sendBreak");
    deepEqual([uart.markPauses(2), uart.msPerByte], [false, 0]);
  });
});

describe("checkLine", () => {
  it("gives the defaults, which every port honours", () => {
    const defaults = { dataBits: 8, parity: "none", stopBits: 1, flowControl: "none", dropEcho: false };
    const line = Object.assign({ baud: 115200 }, defaults, { bitsPerByte: 10 });
    deepEqual([checkLine({}, []), checkLine(defaults, [])], [line, line]);
    equal(
      checkLine({ dataBits: 5, parity: "odd", stopBits: 2 }, ["dataBits", "parity", "stopBits"]).bitsPerByte,
      9,
    );
    equal(checkLine({ cts: 0 }, ["cts"]).flowControl, "hardware");
  });

  it("names a setting that is malformed, or that the port does not honour", () => {
    const settings = { dataBits: 7, parity: "even", stopBits: 2, flowControl: "hardware", dropEcho: true };
    const only = (name, value) => JSON.parse('{"' + name + '":' + JSON.stringify(value) + "}");
    Object.keys(settings).forEach((name) => {
      throws(() => checkLine(only(name, settings[name]), []), "cannot honour " + name);
      throws(() => checkLine(only(name, "1"), [name]), name + " must be");
    });
    ["rts", "cts", "driverEnable"].forEach((name) =>
      throws(() => checkLine(only(name, 0), []), "cannot honour " + name),
    );
    throws(() => checkLine({ baud: 0.5 }, []), "baud");
    throws(() => checkLine({ rts: 1, flowControl: "none" }, ["rts"]), "flowControl");
  });
});

describe("Uart closing", () => {
  it("keeps received bytes, and refuses to send", () => {
    const { port, uart } = open();
    port.deliver(bytesOf("a"));
    uart.close();
    uart.close();
    ok(port.closes > 0);
    equal(take(uart), "a");
    equal(uart.read(new Uint8Array(1)), 0);
    equal(uart.write(bytesOf("a")), BrokenPipe);
  });

  it("takes no more of a burst once its callback has closed it, and counts the rest", () => {
    const { port, uart } = open();
    uart.onReadable = () => {
      take(uart, 2);
      uart.close();
    };
    port.deliver(bytesOf("abcdefg"));
    deepEqual([take(uart), uart.dropped], ["cd|", 3]);
  });

  it("closes the port if the options are refused", () => {
    const port = new ManualPort();
    throws(() => new Uart(port, { transmitBuffer: 0 }), "capacity");
    equal(port.closes, 1);
  });
});

describe("Uart on the simulated port", () => {
  function board() {
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 10000 });
    return { clock, port, uart: new Uart(port, { receiveBuffer: 512 }) };
  }

  it("receives at the baud rate", () => {
    const { clock, port, uart } = board();
    let lastAt = 0;
    uart.onReadable = () => (lastAt = clock.now());
    port.play(new Uint8Array(300));
    clock.run(1000);
    near(lastAt, 300, 0.01);
    equal(uart.read(new Uint8Array(512)), 300);
  });

  it("overflows the 128-byte FIFO while the program blocks", () => {
    const { clock, port, uart } = board();
    const buf = new Uint8Array(512);
    port.play(new Uint8Array(300));
    clock.delay(200);
    clock.run(1000);
    deepEqual([uart.read(buf), uart.read(buf), uart.read(buf), uart.dropped], [128, Overrun, 100, 72]);
  });

  it("keeps up by polling, and runs the callback later", () => {
    const { clock, port, uart } = board();
    let calls = 0;
    uart.onReadable = () => calls++;
    port.play(new Uint8Array(300));
    for (let i = 0; i < 3; i++) {
      clock.delay(100);
      uart.poll();
    }
    deepEqual([calls, uart.dropped, uart.read(new Uint8Array(512))], [0, 0, 300]);
    clock.run(10);
    equal(calls, 1);
  });

  it("still wakes a writer when a poll has emptied the FIFO", () => {
    const { clock, uart } = board();
    let calls = 0;
    uart.onWritable = () => calls++;
    uart.write(new Uint8Array(10));
    clock.delay(20);
    uart.poll();
    equal(calls, 0);
    clock.run(10);
    equal(calls, 1);
  });

  it("sends at the baud rate", () => {
    const { clock, port, uart } = board();
    let count = 0;
    port.onTransmit = (_buf, _offset, length) => (count += length);
    equal(uart.write(new Uint8Array(200)), 200);
    clock.run(199);
    equal(count, 128);
    clock.run(1);
    equal(count, 200);
  });
});
