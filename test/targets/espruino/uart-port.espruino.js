// On the interpreter's real Serial objects: what one loopback sends, the other receives.
/* global D1, D2, E, getPinMode, getTime, LoopbackA, LoopbackB, pinMode, Serial1, Serial2, USB */
import { Overrun, WouldBlock } from "steadyio";
import { LineReader } from "steadyio/codec";
import { EspruinoUartPort } from "steadyio/espruino";
import { FramingError, ParityError } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, equalBytes, errorKind, ok, throws } from "../../support/assert.js";
import { textOf } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { asBoard } from "./stand-ins.js";

/** Resolves after some whole turns of the event loop, however slow the machine is. */
function turns(count = 5) {
  return new Promise((resolve) => {
    const next = () => (count-- ? setTimeout(next, 1) : resolve());
    next();
  });
}

const open = (serial, options) => new Uart(new EspruinoUartPort(serial), options);

/** Collects the lines that arrive, and the kinds of errors between them. */
function collectLines(uart) {
  const reader = new LineReader(uart, { maxLength: 40 });
  const seen = [];
  uart.onReadable = () => {
    for (let n = reader.next(); n !== WouldBlock; n = reader.next())
      seen.push(typeof n === "number" ? textOf(reader.frame, n) : n.kind);
  };
  return seen;
}

/** A `Serial` that only counts what it is given. */
function countingSerial() {
  const nothing = () => {};
  const serial = { sent: 0, unsetup: nothing, flush: nothing, read: nothing };
  serial.setup = (baud, options) => (serial.settings = Object.assign({ baud }, (serial._options = options)));
  serial.write = (bytes) => (serial.sent += bytes.length);
  return serial;
}

describe("EspruinoUartPort", () => {
  it("carries all 256 byte values in one burst", () => {
    const sender = open(LoopbackA);
    const receiver = open(LoopbackB);
    const bytes = new Uint8Array(256).map((_, index) => index);
    equal(sender.write(bytes), 256);
    equal(sender.flush(), undefined);
    return turns().then(() => {
      const back = new Uint8Array(256);
      equal(receiver.read(back), 256);
      equalBytes(back, bytes);
      equal(receiver.overruns, 0);
      sender.close();
      receiver.close();
    });
  });

  it("counts what does not fit in the ring, and gives Overrun at the gap", () => {
    const uart = open(LoopbackB, { receiveBuffer: 100 });
    const buf = new Uint8Array(300);
    LoopbackA.write(buf);
    return turns().then(() => {
      deepEqual(
        [uart.read(buf), uart.read(buf), uart.read(buf), uart.dropped],
        [100, Overrun, WouldBlock, 200],
      );
      uart.close();
    });
  });

  it("gives Overrun for FIFO_FULL, on every port, and never joins the halves of a line", () => {
    const uart = open(LoopbackB);
    const bystander = open(Serial2);
    const seen = collectLines(uart);
    LoopbackA.write("before\n");
    return turns()
      .then(() => {
        // The interpreter's input queue holds 1,024 bytes.
        for (let i = 0; i < 200; i++) LoopbackA.write("0123456789\n");
        return turns(10);
      })
      .then(() => {
        LoopbackA.write("torn\nafter\n");
        return turns();
      })
      .then(() => {
        deepEqual(seen, ["before", "Overrun", "after"]);
        ok(uart.dropped > 0);
        equal(bystander.read(new Uint8Array(1)), Overrun);
        uart.close();
        bystander.close();
      });
  });

  it("reports a loss that no byte follows, and none from before it was opened", () => {
    const flood = () => Serial1.inject(new Uint8Array(2000));
    let uart;
    flood();
    return turns()
      .then(() => {
        uart = open(LoopbackB);
        return turns();
      })
      .then(() => {
        equal(uart.overruns, 0);
        flood();
        return turns(10);
      })
      .then(() => {
        equal(uart.overruns, 1);
        uart.close();
      });
  });

  it("keeps receiving after a callback throws", () => {
    const uart = open(LoopbackB);
    let uncaught = 0;
    process.on("uncaughtException", () => uncaught++);
    uart.onReadable = () => {
      throw new Error("the app's own mistake");
    };
    LoopbackA.write(new Uint8Array(200));
    return turns().then(() => {
      process.removeAllListeners("uncaughtException");
      ok(uncaught > 0);
      equal(uart.read(new Uint8Array(256)), 200);
      uart.close();
    });
  });

  it("writes no faster than the wire, so that Serial.write never blocks", () => {
    const serial = countingSerial();
    const start = getTime();
    const uart = new Uart(new EspruinoUartPort(serial, { baud: 9600 }));
    equal(uart.write(new Uint8Array(200)), 200);
    equal(serial.sent, 64);
    return new Promise((resolve) => (uart.onWritable = () => serial.sent === 200 && resolve())).then(() => {
      ok((getTime() - start) * 960 >= 200 - 64 - 1);
      equal(uart.flush(), undefined);
      uart.close();
    });
  });

  it("counts parity and stop bits in its pace, drains, and changes speed", () => {
    const serial = countingSerial();
    const uart = new Uart(new EspruinoUartPort(serial, { baud: 12000, parity: "even", stopBits: 2 }));
    const start = getTime();
    equal(uart.msPerByte, 1);
    equal(uart.write(new Uint8Array(150)), 150);
    equal(uart.setBaud(24000), WouldBlock);
    return new Promise((resolve) => (uart.onWritable = () => uart.drain() || resolve())).then(() => {
      ok(getTime() - start >= 0.15);
      equal(uart.setBaud(24000), undefined);
      deepEqual(serial.settings, { baud: 24000, parity: "even", stopbits: 2 });
      equal(uart.msPerByte, 0.5);
      throws(() => uart.sendBreak(1), "sendBreak");
      uart.close();
    });
  });

  it("lets the bytes that it has taken leave before it closes, as an nRF52 would discard them", () => {
    const serial = countingSerial();
    const uart = new Uart(new EspruinoUartPort(serial, { baud: 9600 }));
    const start = getTime();
    let took;
    serial.unsetup = () => (took = getTime() - start);
    uart.write(new Uint8Array(48));
    equal(uart.flush(), undefined);
    uart.close();
    ok(took >= 0.05);
  });

  it("hands on the line settings under either name, and refuses the others by theirs", () => {
    const serial = countingSerial();
    const settingsFor = (options) => {
      new EspruinoUartPort(serial, options).close();
      return serial.settings;
    };
    const expected = { baud: 115200, bytesize: 7, stopbits: 2, parity: "odd" };
    deepEqual(
      settingsFor({ dataBits: 7, stopBits: 2, parity: "odd", flowControl: "none", rts: undefined }),
      expected,
    );
    deepEqual(settingsFor({ bytesize: 7, stopbits: 2, parity: "odd" }), expected);
    const refused = {
      dataBits: 5,
      parity: "mark",
      flowControl: "hardware",
      rts: D1,
      cts: D1,
      driverEnable: D1,
      dropEcho: true,
    };
    Object.keys(refused).forEach((name) => throws(() => settingsFor({ [name]: refused[name] }), name));
    // As an nRF52 does.
    serial.setup = () => {
      throw new Error("Unsupported serial stopbits length");
    };
    throws(() => settingsFor({ stopBits: 2 }), "stopBits");
  });

  it("asks for the pins that a board would choose itself, or go without", () => {
    const serial = countingSerial();
    asBoard(["NRF"], () => {
      throws(() => new EspruinoUartPort(serial, { baud: 9600 }), "rx");
      new EspruinoUartPort(serial, { baud: 9600, rx: D2 }).close();
    });
    asBoard(["ESP32", "NRF"], () => {
      throws(() => new EspruinoUartPort(serial, { baud: 9600, rx: D2 }), "tx");
      const port = new EspruinoUartPort(serial, { baud: 9600, rx: D2, tx: D1 });
      pinMode(D1, "output");
      port.close();
      equal(getPinMode(D1), "input");
    });
  });

  it("reports framing and parity errors at their place", () => {
    const serial = countingSerial();
    const uart = new Uart(new EspruinoUartPort(serial, { baud: 9600, errors: true }));
    const seen = [];
    const reader = new LineReader(uart, { maxLength: 9 });
    reader.subscribe(
      (frame, length) => seen.push(textOf(frame, length)),
      (error) => seen.push(error),
    );
    serial.emit("data", "a\n");
    serial.emit("data", "b\nto");
    serial.emit("framing");
    serial.emit("data", "rn\nc\n");
    serial.emit("parity");
    return turns().then(() => {
      deepEqual(seen, ["a", "b", FramingError, "c", ParityError]);
      uart.close();
    });
  });

  it("refuses a second port on one Serial until the first is closed", () => {
    const first = open(LoopbackB);
    throws(() => open(LoopbackB), "close it first");
    first.close();
    open(LoopbackB).close();
  });

  it("returns the host's exception from a write as an error", () => {
    const serial = countingSerial();
    serial.write = () => {
      throw new Error("Timeout on UART");
    };
    const uart = open(serial);
    errorKind(uart.write(new Uint8Array(1)), "Other");
    uart.close();
  });

  it("frees its pins and listeners on close, twice", () => {
    const uart = new Uart(
      new EspruinoUartPort(new global.Serial(), { baud: 9600, tx: D1, isTerminal: true }),
    );
    ok(uart.isTerminal);
    equal(getPinMode(D1), "output");
    uart.close();
    uart.close();
    equal(getPinMode(D1), undefined);
    equal(E["#onerrorFlag"].length, 0);
    equal(E["#onkill"].length, 0);
    equal(LoopbackB["#ondata"], undefined);
  });

  it("refuses the console's port and bad options, and leaves no pin taken", () => {
    throws(() => new EspruinoUartPort(USB), "console");
    throws(() => new EspruinoUartPort(Serial1, { baud: 0 }), "baud");
    pinMode(D2, undefined);
    throws(() => new EspruinoUartPort(new global.Serial(), { baud: 9600, tx: D2, ck: D1 }), "CK");
    equal(getPinMode(D2), undefined);
  });

  allocatesNothing("receiving and sending", () => {
    const serial = countingSerial();
    const uart = open(serial);
    const buf = new Uint8Array(64);
    return () => {
      serial["#ondata"][0]("some bytes that arrive together");
      equal(uart.read(buf), 31);
      equal(uart.write(buf), 64);
    };
  });
});
