import Digital from "embedded:io/digital";
import SPI from "embedded:io/spi";
import { BusClosed, BusFailed, SpiDevice } from "steadyio/hal";
import { ModdableOutputPin, ModdableSpiBus } from "steadyio/moddable";
import { deepEqual, equal, equalBytes, throws } from "../../support/assert.js";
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

function setUp(options) {
  const board = powerOn();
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

  it("transfers more than the host can in one call", () => {
    const { chip, device } = setUp();
    for (const length of LENGTHS) {
      const buf = data.slice();
      equal(device.transfer(buf, 1, length), undefined);
      equalBytes(heardBy(chip), data.subarray(1, 1 + length));
      equalBytes(buf.subarray(1, 1 + length), positions(length));
    }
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
    const { board } = setUp();
    const open = (options) => () => new ModdableSpiBus({ io: SPI, port: 2, clock: 18, out: 23, ...options });
    throws(open({ in: 12 }), "cannot open SPI: in use");
    throws(open({ hz: 80000000 }), "invalid hz");
    throws(open({ mode: 4 }), "mode");
    throws(open({ io: undefined }), "device.io.SPI");
    deepEqual(board.usedPins, [14, 13, 12, 5]);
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
