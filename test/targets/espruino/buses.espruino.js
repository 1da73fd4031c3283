/* global D1, D2, D3, D4, D5, getPinMode, I2C, I2C1, SPI, SPI1 */
import { NoAcknowledge, TimedOut } from "steadyio";
import { EspruinoI2cBus, EspruinoInputPin, EspruinoOutputPin, EspruinoSpiBus } from "steadyio/espruino";
import { SpiNor } from "steadyio/flash";
import { BusClosed, BusFailed, BusStuck, SpiDevice } from "steadyio/hal";
import { scan, Tmp102 } from "steadyio/i2c";
import { SimBoard, SimPin, SimTmp102 } from "steadyio/sim";
import { equal, equalBytes, errorKind, ok, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { asBoard, I2C_MESSAGES, standInI2c, standInSpi, wirePins } from "./stand-ins.js";

const SPI_PINS = { sck: D1, miso: D2, mosi: D3 };
const I2C_PINS = { scl: D1, sda: D2 };
const newBoard = () => new SimBoard({ flashChip: { size: 16384 } });

describe("Espruino's pins", () => {
  it("set the real pin's mode, and free it on close, twice", () => {
    const output = new EspruinoOutputPin(D4);
    const input = new EspruinoInputPin(D5, { pull: "up" });
    equal(getPinMode(D4) + " " + getPinMode(D5), "output input_pullup");
    [output, output, input, input].forEach((pin) => pin.close());
    equal(getPinMode(D4) + " " + getPinMode(D5), "input input");
    equal(output.write(1), BusClosed);
    equal(input.read(), BusClosed);
  });

  it("have the initial level before they drive, and carry both levels", () => {
    const wire = new SimPin(0);
    let modeAtFirstWrite;
    wire.onChange = () => (modeAtFirstWrite = modeAtFirstWrite || getPinMode(D4));
    const restore = wirePins({ D4: wire, D5: wire });
    const output = new EspruinoOutputPin(D4, { initialLevel: 1 });
    const input = new EspruinoInputPin(D5);
    equal(modeAtFirstWrite, "input");
    equal(input.read(), 1);
    equal(output.write(0), undefined);
    equal(input.read(), 0);
    restore();
  });

  it("refuse a pin or pull that does not exist", () => {
    throws(() => new EspruinoOutputPin(undefined), "Invalid pin");
    throws(() => new EspruinoInputPin(D5, { pull: "sideways" }), "Unknown pin mode");
  });
});

describe("EspruinoSpiBus", () => {
  function withChip() {
    const board = newBoard();
    const spi = standInSpi(board.spi);
    const bus = new EspruinoSpiBus(spi, SPI_PINS);
    wirePins({ D4: board.flashSelect });
    const device = new SpiDevice(bus, new EspruinoOutputPin(D4, { initialLevel: 1 }));
    return { board, spi, bus, device };
  }

  it("carries a flash chip's commands, and reads long ranges in pieces", () => {
    const { board, spi, device } = withChip();
    const flash = new SpiNor(device, board.clock);
    const data = randomBytes(seeded(1), 300);
    const back = new Uint8Array(302);
    equal(flash.open(), undefined);
    equal(flash.program(100, data), 300);
    equal(flash.read(100, back, 1, 300), 300);
    equalBytes(back.subarray(1, 301), data);
    equal(back[0] + back[301], 0);
    ok(spi.longestSend <= 128);
  });

  it("serves two devices, and sends 0xFF while it reads", () => {
    const { board, bus, device } = withChip();
    let heard = "";
    const echo = {
      select() {},
      deselect() {},
      exchange: (buf, offset, length) => (heard += buf.subarray(offset, offset + length).join() + ";"),
    };
    const other = new SpiDevice(bus, board.spi.attach(echo));
    equal(other.writeRead(new Uint8Array([7]), 1, new Uint8Array(2)), undefined);
    equal(device.write(new Uint8Array([5])), undefined);
    equal(heard, "7;255,255;");
  });

  it("returns the host's exception as an error, with chip select released", () => {
    const { board, spi, device } = withChip();
    spi.failing = true;
    equal(device.transfer(new Uint8Array(2)), BusFailed);
    equal(device.write(new Uint8Array(2)), BusFailed);
    equal(board.flashSelect.read(), 1);
  });

  it("runs on the real software SPI, and frees its pins on close, twice", () => {
    const bus = new EspruinoSpiBus(new SPI(), SPI_PINS);
    const buf = new Uint8Array([1, 2, 3]);
    equal(getPinMode(D1), "output");
    equal(bus.write(buf, 0, 3), undefined);
    // The Linux build's pins always read low.
    equal(bus.transfer(buf, 1, 1), undefined);
    equalBytes(buf, [1, 0, 3]);
    throws(() => bus.read(buf, 2, 2), "range");
    bus.close();
    bus.close();
    equal(getPinMode(D1), "input");
    equal(bus.write(buf, 0, 1), BusClosed);
    equal(bus.read(buf, 0, 1), BusClosed);
  });

  it("refuses to read without a miso pin", () => {
    const bus = new EspruinoSpiBus(new SPI(), { sck: D1, mosi: D3 });
    errorKind(bus.read(new Uint8Array(1), 0, 1), "Unsupported");
    bus.close();
  });

  it("lets no controller of an ESP32 choose its own miso pin", () =>
    asBoard(["ESP32"], () => {
      throws(() => new EspruinoSpiBus(SPI1, { sck: D1, mosi: D3 }), "miso");
      new EspruinoSpiBus(new SPI(), { sck: D1, mosi: D3 }).close();
    }));

  it("leaves no pin taken when construction fails", () => {
    throws(() => new EspruinoSpiBus(SPI1, { sck: D1 }), "mosi");
    throws(() => new EspruinoSpiBus(SPI1, { sck: D1, mosi: D3, mode: 4 }), "mode");
    const spi = new SPI();
    const takesPinsThenThrows = {
      setup(options) {
        spi.setup(options);
        throw new Error("SPI Initialisation Error 8");
      },
    };
    throws(() => new EspruinoSpiBus(takesPinsThenThrows, SPI_PINS), "Initialisation");
    equal(getPinMode(D1), "input");
  });

  allocatesNothing("transferring and failing", () => {
    const { spi, device } = withChip();
    const buf = new Uint8Array(200);
    return () => {
      spi.failing = false;
      equal(device.writeRead(buf, 1, buf) || device.write(buf), undefined);
      spi.failing = true;
      equal(device.transfer(buf), BusFailed);
    };
  });
});

describe("EspruinoI2cBus", () => {
  function withSensor(messages) {
    const board = newBoard();
    // A built-in device can be replaced only once it has been named.
    void global.I2C2;
    const i2c = (global.I2C2 = standInI2c(board.i2c, messages));
    return { board, i2c, bus: new EspruinoI2cBus(i2c, I2C_PINS) };
  }
  const byte = new Uint8Array(1);

  it("reads two devices, each after a repeated start", () => {
    const { board, i2c, bus } = withSensor();
    board.i2c.attach(0x49, new SimTmp102(board.clock, { celsius: -10.5 }));
    board.tmp102.celsius = 25;
    board.clock.delay(1000);
    equal(new Tmp102(bus).readCelsius(), 25);
    equal(new Tmp102(bus, { address: 0x49 }).readCelsius(), -10.5);
    equal(bus.device(0x48).writeRead(byte, 1, new Uint8Array(2), 0, 2), undefined);
    equal(i2c.calls, "write,read,stop");
    equal(bus.device(0x48).write(byte, 0, 1), undefined);
    equal(i2c.calls, "write,stop");
    equal(bus.device(0x48), bus.device(0x48));
  });

  ["esp32", "nrf52", "stm32"].forEach((port) =>
    it("tells a missing device from a present one on an " + port, () => {
      const { bus } = withSensor(I2C_MESSAGES[port]);
      equal(bus.probe(0x48), undefined);
      equal(bus.probe(0x20), NoAcknowledge);
      equal(bus.device(0x20).write(byte, 0, 1), NoAcknowledge);
      equal(bus.device(0x20).writeRead(byte, 1, byte, 0, 1), NoAcknowledge);
      equal(bus.device(0x48).write(new Uint8Array(1), 0, 1), undefined);
      equal(scan(bus, new Uint8Array(1), 0x46, 0x4a), 1);
    }),
  );

  it("tells other faults apart", () => {
    const { i2c, bus } = withSensor();
    i2c.failWith = I2C_MESSAGES.esp32.TimedOut;
    equal(bus.probe(0x48), TimedOut);
    i2c.failWith = I2C_MESSAGES.stm32.TimedOut;
    equal(bus.probe(0x48), TimedOut);
    i2c.failWith = "Timeout on I2C Read Receive Mode";
    equal(bus.probe(0x48), NoAcknowledge);
    i2c.failWith = "I2C Write Error 33282";
    equal(bus.probe(0x48), NoAcknowledge);
    i2c.failWith = I2C_MESSAGES.esp32.Other;
    equal(bus.probe(0x48), BusFailed);
  });

  it("finds the real software I2C stuck on pins that read low, and refuses to probe with it", () => {
    const bus = new EspruinoI2cBus(new I2C(), I2C_PINS);
    const result = bus.device(0x48).write(byte, 0, 1);
    ok(result === BusStuck || result === TimedOut, JSON.stringify(result));
    errorKind(bus.probe(0x48), "Unsupported");
    bus.close();
    bus.close();
    equal(getPinMode(D1), "input");
    equal(bus.device(0x48).read(byte, 0, 1), BusClosed);
    equal(bus.probe(0x48), BusClosed);
  });

  it("throws on a programming mistake", () => {
    const { bus } = withSensor();
    throws(() => new EspruinoI2cBus(I2C1, { scl: D1 }), "sda");
    throws(() => bus.device(128), "address");
    throws(() => bus.device(0x48).write(byte, 0, 0), "length");
    throws(() => bus.device(0x48).read(new Uint8Array(256), 0, 256), "length");
    throws(() => bus.device(0x48).writeRead(byte, 1, byte, 1, 1), "range");
  });

  allocatesNothing("reading, probing and failing", () => {
    const { bus } = withSensor();
    const buf = new Uint8Array(2);
    return () => {
      equal(bus.device(0x48).writeRead(byte, 1, buf, 0, 2), undefined);
      equal(bus.probe(0x20), NoAcknowledge);
    };
  });
});
