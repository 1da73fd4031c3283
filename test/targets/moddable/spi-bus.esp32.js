import Digital from "embedded:io/digital";
import SPI from "embedded:io/spi";
import provider from "embedded:provider/builtin";
import { spiWriteFront } from "#kernels";
import { BusClosed, BusFailed, SpiDevice } from "steadyio/hal";
import { ModdableOutputPin, ModdableSpiBus } from "steadyio/moddable";
import { deepEqual, equal, equalBytes, ok, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

const OPTIONS = { io: SPI, port: 1, clock: 14, in: 12, out: 13 };
const data = randomBytes(seeded(3), 3000);
const LENGTHS = [1, 2, 3, 4, 5, 7, 255, 256, 257, 1025, 2999];

/** A chip that records each transaction, and answers each byte with its position. */
function attach(board, bus, pin) {
  const chip = {
    heard: new Uint8Array(3100),
    length: 0,
    selections: 0,
    select() {
      this.length = 0;
      this.selections++;
    },
    exchange(buf, offset, length) {
      for (let i = offset; i < offset + length; i++) {
        this.heard[this.length] = buf[i];
        buf[i] = this.length++;
      }
    },
    deselect() {},
  };
  board.pins[pin] = board.spi.attach(chip);
  return { chip, device: new SpiDevice(bus, new ModdableOutputPin({ io: Digital, pin, initialLevel: 1 })) };
}

function setUp(options, platform) {
  const board = powerOn(undefined, platform);
  const bus = new ModdableSpiBus({ ...OPTIONS, ...options });
  return { board, bus, ...attach(board, bus, 5) };
}

const heardBy = (chip) => chip.heard.subarray(0, chip.length);
const positions = (length) => Uint8Array.from({ length }, (_, i) => i);

describe("ModdableSpiBus", () => {
  it("writes any length from an odd offset in one selection, and leaves the bytes unchanged", () => {
    const { chip, device } = setUp();
    const buf = data.slice();
    for (const length of LENGTHS) {
      equal(device.write(buf, 1, length), undefined);
      equalBytes(heardBy(chip), data.subarray(1, 1 + length));
    }
    equalBytes(buf, data);
    equal(chip.selections, LENGTHS.length);
  });

  it("sends 0xFF while it reads, and not what the buffer held", () => {
    const { chip, device } = setUp();
    for (const length of LENGTHS) {
      const buf = new Uint8Array(length + 2).fill(7);
      equal(device.writeRead(data, 0, buf, 1, length), undefined);
      equalBytes(heardBy(chip), new Uint8Array(length).fill(0xff));
      equalBytes(buf, Uint8Array.from([7].concat(Array.from(positions(length)), 7)));
    }
  });

  for (const platform of ["esp32", "rp2040", "nrf52"])
    it(`transfers more than the host can in one call, on ${platform}`, () => {
      const { board, chip, device } = setUp({}, platform);
      for (const length of LENGTHS) {
        const buf = data.slice();
        equal(device.transfer(buf, 1, length), undefined);
        equalBytes(heardBy(chip), data.subarray(1, 1 + length));
        equalBytes(buf.subarray(1, 1 + length), positions(length));
      }
      equal(board.crash, undefined);
    });

  it("sends a command of any length ahead of data of any length", () => {
    const { chip, device } = setUp({}, "rp2040");
    for (const commandLength of [1, 2, 3, 4, 5, 300])
      for (const length of [0, 1, 2, 3, 4, 250, 256, 700]) {
        const total = commandLength + length;
        equal(device.writeWrite(data, commandLength, data, commandLength, length), undefined);
        equalBytes(heardBy(chip), data.subarray(0, total));
        const buf = new Uint8Array(length + 2);
        equal(device.writeRead(data, commandLength, buf, 1, length), undefined);
        equalBytes(heardBy(chip), data.slice(0, total).fill(0xff, commandLength));
        equalBytes(buf.subarray(1, -1), positions(total).subarray(commandLength));
        equal(buf[0] + buf[length + 1], 0);
      }
  });

  if (spiWriteFront)
    it("gives ESP-IDF only whole words to receive, where the command has bytes to make them up", () => {
      const { board, device } = setUp();
      const buf = new Uint8Array(3000);
      device.writeRead(data, 1, buf, 1, 3);
      for (const length of LENGTHS)
        for (const size of [3, 4, 5]) device.writeRead(data, size, buf, 1, length);
      equal(board.heapAllocations, 0);
      device.writeRead(data, 1, buf, 0, 1);
      equal(board.heapAllocations, 1);
    });

  it("obeys a subclass of the bus or of the pin", () => {
    const calls = [];
    class Bus extends ModdableSpiBus {
      read(buf, offset, length) {
        calls.push(`read ${length}`);
        return super.read(buf, offset, length);
      }
    }
    class Pin extends ModdableOutputPin {
      write(level) {
        calls.push(`select ${level}`);
        return super.write(level);
      }
    }
    powerOn();
    new SpiDevice(new Bus(OPTIONS), new Pin({ io: Digital, pin: 5 })).writeRead(data, 1, new Uint8Array(2));
    deepEqual(calls, ["select 1", "select 0", "read 2", "select 1"]);
  });

  it("flushes each write of a class that is not the SDK's, and lets it open several buses", () => {
    const calls = [];
    class Queued {
      write = (bytes) => calls.push(bytes.length);
      flush = () => calls.push("flush");
    }
    setUp();
    const open = () => new ModdableSpiBus({ io: Queued, clock: 1, port: 0 });
    open();
    open().write(data, 1, 2);
    deepEqual(calls, [2, "flush"]);
  });

  it("refuses the port of an ESP32's own flash, which other chips may name", () => {
    for (const port of [0, "0", "SPI2_HOST"]) {
      throws(() => setUp({ port }), "the board's own flash");
      ok(setUp({ port }, "rp2040").bus);
      equal(setUp({ port }, "esp8266").board.openSpi[0].port, String(port));
    }
  });

  it("refuses a second bus until the first is closed, and the first goes on working", () => {
    for (const platform of ["esp32", "rp2040"]) {
      const { board, bus, device } = setUp({}, platform);
      const openSecond = () => new ModdableSpiBus({ io: SPI, port: 2, clock: 18, out: 23 });
      throws(openSecond, "one bus at a time");
      equal(device.write(data), undefined);
      bus.close();
      equal(openSecond().write(data, 0, 1), undefined);
      equal(board.crash, undefined);
    }
  });

  it("names the module to import where the provider has no SPI", () => {
    powerOn(undefined, "esp32c3");
    throws(() => new ModdableSpiBus({ ...OPTIONS, io: provider.io.SPI }), "embedded:io/spi");
  });

  it("serves several devices, even when the provider's options name a select pin", () => {
    const { board, bus, chip, device } = setUp({ select: 4 });
    const other = attach(board, bus, 4);
    device.write(data, 0, 2);
    other.device.write(data, 0, 3);
    deepEqual([chip.length, other.chip.length], [2, 3]);
  });

  it("turns the host's exceptions into errors, with chip select released", () => {
    const { board, device } = setUp();
    const buf = new Uint8Array(4);
    board.spi.close();
    equal(device.write(buf), BusFailed);
    equal(device.transfer(buf), BusFailed);
    equal(device.writeRead(buf, 0, buf), BusFailed);
    equal(board.pins[5].read(), 1);
  });

  it("throws for a range outside the buffer", () => {
    const { bus, board } = setUp();
    throws(() => bus.read(new Uint8Array(300), 1, 300), "range");
    equal(board.spi.clockedBytes, 0);
  });

  it("frees its pins on close, and is safe to close twice", () => {
    const { board, bus, device } = setUp();
    bus.close();
    bus.close();
    equal(device.write(data), BusClosed);
    device.close();
    equal(board.usedPins.length, 0);
  });

  it("says why it cannot open, and holds nothing afterwards", () => {
    const { board, bus } = setUp();
    bus.close();
    const open = (options) => () => new ModdableSpiBus({ io: SPI, port: 2, clock: 18, out: 23, ...options });
    throws(open({ in: 5 }), "cannot open SPI: in use");
    throws(open({ hz: 80000000 }), "invalid hz");
    throws(open({ mode: 4 }), "mode");
    throws(open({ io: undefined }), "device.io.SPI");
    deepEqual(board.usedPins, [5]);
  });

  allocatesNothing("every kind of transaction", () => {
    const { device } = setUp();
    const buf = new Uint8Array(600);
    return () => {
      equal(device.writeWrite(data, 4, data, 1, 259), undefined);
      equal(device.writeRead(data, 5, buf, 3, 511), undefined);
      equal(device.transfer(buf, 1, 3), undefined);
    };
  });
});
