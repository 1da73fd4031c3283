// ModdableUartPort over the SDK's Serial of the chips other than the ESP32.
import { Overrun, WouldBlock } from "steadyio";
import { FramingError, LineBreak, ParityError } from "steadyio/hal";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, equalBytes, ok, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";
import {
  Esp8266Serial,
  Nrf52Serial,
  opened,
  Rp2040Serial,
  ZephyrSerial,
} from "../../xs/stand-ins/serial-chips.js";

const RP2040 = { io: Rp2040Serial, transmit: 0, receive: 1 };
const NRF52 = { io: Nrf52Serial, transmit: 6, receive: 8 };
const ZEPHYR = { io: ZephyrSerial, port: "usart1" };
const ESP8266 = { io: Esp8266Serial };
const MS_PER_BYTE = 10000 / 115200;
const data = randomBytes(seeded(1), 1000);

function setUp(options) {
  const { clock } = powerOn();
  const uart = new Uart(new ModdableUartPort(options), { receiveBuffer: 1024, transmitBuffer: 1024 });
  clock.run(1);
  return { clock, uart, wire: opened.wire };
}

function readAll(uart) {
  const buf = new Uint8Array(1024);
  return buf.subarray(0, uart.read(buf));
}

for (const [name, options] of Object.entries({ RP2040, NRF52, ZEPHYR, ESP8266 }))
  describe(`ModdableUartPort on the ${name}`, () => {
    for (const how of ["events", "polling"])
      it(`moves bytes both ways by ${how}, at most of the line's rate`, () => {
        const { clock, uart, wire } = setUp(options);
        wire.play(data);
        equal(uart.write(data), data.length);
        for (let ms = 0; ms < 125; ms++)
          if (how === "events") clock.run(1);
          else {
            clock.delay(1);
            uart.poll();
          }
        opened.advance();
        equalBytes(wire.sent, data);
        equalBytes(readAll(uart), data);
        equal(uart.overruns, 0);
      });

    it("refuses settings that the host would ignore, before it opens", () => {
      const before = opened;
      powerOn();
      const refused = { parity: "even", dataBits: 7, stopBits: 2, flowControl: "hardware", driverEnable: 4 };
      for (const [setting, value] of Object.entries(refused))
        throws(() => new ModdableUartPort({ ...options, [setting]: value }), `cannot honour ${setting}`);
      equal(opened, before);
    });
  });

for (const [name, options, holds] of [
  ["RP2040", RP2040, 160],
  ["RP2040 with the fifoSize once advised", { ...RP2040, fifoSize: 32 }, 160],
  ["NRF52", NRF52, 256],
  ["ZEPHYR", ZEPHYR, 256],
])
  it(`the ${name} reports a gap behind all that it can hold, and none before`, () => {
    for (const length of [31, 32, 33, 127, 128, 129, holds - 1, holds + 1, holds + 100])
      for (const polls of [false, true]) {
        const { clock, uart, wire } = setUp(options);
        wire.play(data.subarray(0, length + 50));
        clock.delay(length * MS_PER_BYTE);
        if (polls) uart.poll();
        clock.run(20);
        equal(wire.lostBytes, Math.max(0, length - holds));
        equalBytes(readAll(uart), data.subarray(0, wire.lostBytes ? holds : length + 50));
        if (wire.lostBytes) {
          equal(uart.read(new Uint8Array(1)), Overrun);
          equalBytes(readAll(uart), data.subarray(length, length + 50));
        }
        equal(uart.read(new Uint8Array(1)), WouldBlock);
      }
  });

describe("an RP2040's Serial", () => {
  function echoMuch(clock) {
    for (let burst = 0; burst < 600; burst++) {
      opened.wire.play(data.subarray(0, 4));
      clock.run(1);
    }
  }

  it("frees a live port if it has an onWritable", () => {
    const { clock } = powerOn();
    const unsent = [];
    const onReadable = (count) => unsent.push(opened.read(new Uint8Array(count)));
    const onWritable = () => unsent.length && opened.write(unsent.pop());
    new Rp2040Serial({ ...RP2040, baud: 115200, onReadable, onWritable });
    throws(() => echoMuch(clock), "frees the live port");
  });

  it("is therefore paced by the clock", () => {
    const { clock, uart, wire } = setUp(RP2040);
    const buf = new Uint8Array(4);
    uart.onReadable = () => uart.write(buf, 0, uart.read(buf));
    echoMuch(clock);
    clock.run(20);
    deepEqual([opened.useCount, wire.sent.length], [1, 2400]);
  });

  it("is refused for the second UART, which would leak the count too", () => {
    setUp(RP2040);
    throws(() => new ModdableUartPort({ ...RP2040, transmit: 4, receive: 5 }), "both UARTs");
    throws(() => new ModdableUartPort({ ...RP2040, port: 1 }), "those of port 0");
  });

  it("goes on sending on a line so slow that a byte takes many ticks", () => {
    const { clock, uart, wire } = setUp({ ...RP2040, baud: 300 });
    for (let at = 0; at < 300; at++) {
      uart.write(data, at, 1);
      clock.run(3);
    }
    clock.run(12000);
    equalBytes(wire.sent, data.subarray(0, 300));
  });

  it("takes a whole message at once after a rest", () => {
    const { clock, uart } = setUp(RP2040);
    for (let i = 0; i < 5; i++) {
      uart.write(data, 0, 100);
      equal(uart.flush(), undefined);
      clock.run(20);
    }
  });

  allocatesNothing("traffic both ways", () => {
    const { clock, uart, wire } = setUp(RP2040);
    const buf = new Uint8Array(1024);
    wire.sent = undefined;
    return () => {
      wire.play(data);
      uart.write(data);
      clock.delay(5);
      clock.run(120);
      equal(uart.read(buf), data.length);
    };
  });
});

it("a Serial of the user's own is taken for no chip's", () => {
  const { clock } = powerOn();
  const given = [];
  class BaudFirst {
    constructor({ baud, onWritable }) {
      given.push(baud, typeof onWritable);
    }
    read() {}
  }
  class PinsFirst extends BaudFirst {
    constructor(options) {
      given.push(options.receive, options.transmit);
      super(options);
    }
  }
  const uarts = [BaudFirst, PinsFirst].map((io) => new Uart(new ModdableUartPort({ ...RP2040, io })));
  clock.delay(100);
  clock.run(100);
  deepEqual(given, [115200, "function", 1, 0, 115200, "function"]);
  ok(uarts.every((uart) => !uart.overruns));
});

it("an nRF52's Serial takes seven bits with parity, under either name", () => {
  for (const bits of [{ dataBits: 7 }, { data: 7 }]) {
    setUp({ ...NRF52, ...bits, parity: "odd" });
    equal(opened.format, "7 odd");
  }
  throws(() => setUp({ ...RP2040, data: 7, parity: "odd" }), "cannot honour dataBits");
});

it("Zephyr's line errors are reported, and do not end the port", () => {
  const { clock, uart, wire } = setUp(ZEPHYR);
  const ENOSYS = 88;
  for (const [code, error] of [
    [1, Overrun],
    [2, ParityError],
    [4, FramingError],
    [12, LineBreak],
    [-12, Overrun],
    [-ENOSYS, WouldBlock],
  ]) {
    opened.fault(code);
    clock.run(1);
    equal(uart.read(new Uint8Array(1)), error);
  }
  wire.play(data);
  clock.run(100);
  equalBytes(readAll(uart), data);
});

it("an ESP8266 whose FIFO has filled reports a gap and hears again, with nothing unsent lost", () => {
  const { clock, uart, wire } = setUp(ESP8266);
  wire.play(data);
  clock.delay(20);
  uart.write(data, 0, 300);
  clock.run(100);
  equal(uart.read(new Uint8Array(1)), Overrun);
  const rest = readAll(uart);
  ok(rest.length > 500);
  equalBytes(rest, data.subarray(data.length - rest.length));
  equalBytes(wire.sent, data.subarray(0, 300));
});
