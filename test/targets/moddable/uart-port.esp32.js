import Serial from "embedded:io/serial";
import { Overrun, WouldBlock } from "steadyio";
import { BusClosed, BusFailed } from "steadyio/hal";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, equalBytes, errorKind, ok, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

const OPTIONS = { io: Serial, port: 1, receive: 16, transmit: 17 };
const data = randomBytes(seeded(1), 1000);

function setUp(options) {
  const board = powerOn();
  const line = board.lines[1];
  const port = new ModdableUartPort({ ...OPTIONS, ...options });
  const uart = new Uart(port, { receiveBuffer: 1024, transmitBuffer: 1024 });
  const sent = [];
  line.onTransmit = (buf, offset, length) => sent.push(...buf.subarray(offset, offset + length));
  return { board, clock: board.clock, line, port, uart, sent };
}

function readAll(uart) {
  const buf = new Uint8Array(1024);
  return buf.subarray(0, uart.read(buf));
}

describe("ModdableUartPort", () => {
  it("receives bursts of every size around the FIFO's", () => {
    const { clock, line, uart } = setUp();
    for (const length of [1, 2, 95, 96, 97, 127, 128, 129, 1000]) {
      line.play(data, 0, length);
      clock.run(100);
      equalBytes(readAll(uart), data.subarray(0, length));
    }
    equal(uart.overruns, 0);
  });

  it("sends writes of every size, from any offset, without overfilling the FIFO", () => {
    const { clock, uart, sent } = setUp();
    for (let length = 1; length <= 300; length++) {
      equal(uart.write(data, 3, length), length);
      clock.run(30);
      equalBytes(sent.splice(0), data.subarray(3, 3 + length));
    }
  });

  it("reports a gap where the FIFO overflowed, although the host says nothing", () => {
    const { clock, line, uart } = setUp();
    line.play(data);
    clock.delay(20);
    clock.run(100);
    ok(line.lostBytes > 0);
    equalBytes(readAll(uart), data.subarray(0, 128));
    equal(uart.read(new Uint8Array(1)), Overrun);
    equalBytes(readAll(uart), data.subarray(128 + line.lostBytes));
    deepEqual([uart.overruns, uart.dropped], [1, 0]);
  });

  it("never misses a loss, however long the program blocks", () => {
    for (let ms = 10; ms < 12.5; ms += 0.02) {
      const { clock, line, uart } = setUp();
      line.play(data, 0, 200);
      clock.delay(ms);
      if (Math.round(ms * 50) % 2) uart.poll();
      clock.run(100);
      if (line.lostBytes) equal(uart.overruns, 1, `after ${ms} ms`);
      if (ms < 11.1) equal(uart.overruns, 0, `after ${ms} ms`);
    }
  });

  it("keeps the gap in its place when the reader polls from its callback", () => {
    const { clock, line, uart } = setUp();
    uart.onReadable = () => {
      clock.delay(1);
      uart.poll();
    };
    line.play(data, 0, 300);
    clock.delay(20);
    clock.run(100);
    equal(readAll(uart).length, 128);
    equal(uart.read(new Uint8Array(1)), Overrun);
    equalBytes(readAll(uart), data.subarray(128 + line.lostBytes, 300));
  });

  it("moves bytes both ways by polling alone", () => {
    const { clock, line, uart, sent } = setUp();
    line.play(data);
    uart.write(data);
    for (let ms = 0; ms < 150; ms++) {
      clock.delay(1);
      uart.poll();
    }
    equal(uart.flush(), undefined);
    equalBytes(sent, data);
    equalBytes(readAll(uart), data);
  });

  it("runs the callbacks that a poll held back, once, and none after close", () => {
    const { clock, line, uart } = setUp();
    const calls = [];
    uart.onReadable = () => calls.push("readable");
    uart.onWritable = () => calls.push("writable");
    line.play(data, 0, 3);
    clock.delay(0.3);
    uart.poll();
    deepEqual(calls, []);
    clock.run(100);
    deepEqual(calls, ["readable", "writable"]);
    line.play(data, 0, 3);
    clock.delay(0.3);
    uart.poll();
    uart.close();
    clock.run(100);
    equal(calls.length, 2);
  });

  it("carries on after something else has filled the transmit FIFO", () => {
    const { clock, line, uart, sent } = setUp();
    clock.run(1);
    line.transmitFifo.write(new Uint8Array(128));
    equal(uart.write(data, 0, 200), 200);
    clock.run(100);
    equalBytes(sent.slice(128), data.subarray(0, 200));
  });

  it("returns an error when the host cannot write at all", () => {
    const { clock, line, uart } = setUp();
    clock.run(1);
    line.serial.close();
    equal(uart.write(data), BusFailed);
  });

  it("works with one pin, and refuses to send without a transmit pin", () => {
    const listener = setUp({ transmit: undefined });
    listener.line.play(data, 0, 5);
    listener.clock.run(5);
    equal(readAll(listener.uart).length, 5);
    errorKind(listener.uart.write(data), "Unsupported");

    const talker = setUp({ receive: undefined });
    talker.uart.write(data, 0, 5);
    talker.uart.poll();
    talker.clock.run(5);
    equal(talker.sent.length, 5);
  });

  it("leaves bytes in the FIFO until it has a listener", () => {
    const { clock, lines } = powerOn();
    const port = new ModdableUartPort(OPTIONS);
    lines[1].play(data, 0, 10);
    clock.run(5);
    const uart = new Uart(port);
    clock.run(5);
    equalBytes(readAll(uart), data.subarray(0, 10));
  });

  it("frees its pins on close, and is safe to close twice", () => {
    const { board, port, uart } = setUp();
    uart.close();
    port.close();
    port.poll();
    equal(board.usedPins.length, 0);
    equal(port.write(data, 0, 1), BusClosed);
  });

  for (const callback of ["onReadable", "onWritable"])
    it(`can be closed from ${callback}, which the host cannot`, () => {
      const { board, clock, line, uart } = setUp();
      uart[callback] = () => uart.close();
      line.play(data, 0, 10);
      uart.write(data);
      clock.run(20);
      equal(board.usedPins.length, 0);
    });

  it("says why it cannot open, and holds nothing afterwards", () => {
    const { board } = setUp();
    const open = (options) => () => new ModdableUartPort({ io: Serial, port: 0, receive: 4, ...options });
    throws(open({ transmit: 17 }), "cannot open Serial: in use");
    throws(open({ port: 7 }), "invalid port");
    throws(open({ io: undefined }), "device.io.Serial");
    throws(open({ baud: 9600.5 }), "baud");
    throws(open({ fifoSize: 0 }), "fifoSize");
    throws(open({ port: 2 }), "takes port 2's bytes from UART 1");
    throws(open({ parity: "even" }), "cannot honour parity");
    throws(open({ data: 7 }), "cannot honour dataBits");
    throws(open({ stopBits: 2 }), "cannot honour stopBits");
    throws(open({ requestToSend: 5 }), "cannot honour rts");
    deepEqual(board.usedPins, [17, 16]);
  });

  it("names what it cannot do while open", () => {
    const { uart } = setUp({ baud: 10000 });
    equal(uart.msPerByte, 1);
    throws(() => uart.setBaud(9600), "setBaud");
    throws(() => uart.sendBreak(1), "sendBreak");
    throws(() => uart.drain(), "drain");
    equal(uart.markPauses(2), false);
  });

  it("serves a listener that is no Uart", () => {
    const { clock, lines } = powerOn();
    const got = [];
    new ModdableUartPort(OPTIONS).listen({
      received: (buf, offset, length) => got.push(...buf.subarray(offset, offset + length)),
    });
    lines[1].play(data);
    clock.run(100);
    equalBytes(got, data);
  });

  it("throws for a range outside the buffer", () => {
    throws(() => setUp().port.write(data, 999, 2), "range");
  });

  allocatesNothing("traffic both ways, with a full FIFO and polling", () => {
    const { clock, line, uart } = setUp();
    const buf = new Uint8Array(1024);
    line.onTransmit = undefined;
    return () => {
      line.play(data);
      equal(uart.write(data), data.length);
      clock.delay(20);
      uart.poll();
      clock.run(100);
      equal(uart.read(buf), 128);
      equal(uart.read(buf), Overrun);
      ok(uart.read(buf) > 0);
      equal(uart.read(buf), WouldBlock);
      equal(uart.flush(), undefined);
    };
  });
});
