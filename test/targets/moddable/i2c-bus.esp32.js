import I2C from "embedded:io/i2c";
import { NoAcknowledge } from "steadyio";
import { BusClosed } from "steadyio/hal";
import { Registers, scan } from "steadyio/i2c";
import { ModdableI2cBus } from "steadyio/moddable";
import { SimI2cBus } from "steadyio/sim";
import { deepEqual, equal, equalBytes, errorKind, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

const OPTIONS = { io: I2C, data: 21, clock: 22 };
const data = randomBytes(seeded(2), 80);

/** A chip that answers a read with the complement of what was last written, repeated. */
function mirror() {
  return {
    heard: new Uint8Array(80),
    length: 0,
    start: () => true,
    write(buf, offset, length) {
      for (let i = 0; i < length; i++) this.heard[i] = buf[offset + i];
      this.length = length;
      return true;
    },
    read(buf, offset, length) {
      for (let i = 0; i < length; i++) buf[offset + i] = ~this.heard[i % this.length];
    },
    stop() {},
  };
}

function setUp(options, port) {
  const board = powerOn(undefined, port);
  const wires = (board.i2c = new SimI2cBus(board.clock));
  const chip = mirror();
  wires.attach(0x48, chip);
  const bus = new ModdableI2cBus({ ...OPTIONS, ...options });
  return { board, wires, chip, bus, device: bus.device(0x48) };
}

describe("ModdableI2cBus", () => {
  it("moves a range of each length in one transaction, and touches nothing around it", () => {
    const { wires, chip, device } = setUp({ maxTransfer: 70 });
    for (let length = 1; length <= 70; length++) {
      equal(device.write(data, 3, length), undefined);
      equalBytes(chip.heard.subarray(0, chip.length), data.subarray(3, 3 + length));
      const buf = new Uint8Array(length + 2);
      equal(device.read(buf, 1, length), undefined);
      equalBytes(buf, [0, ...data.subarray(3, 3 + length).map((byte) => ~byte), 0]);
    }
    equal(wires.transactions, 140);
  });

  it("writes then reads with a repeated start, for whole buffers and for ranges", () => {
    const { wires, device } = setUp();
    for (const command of [Uint8Array.of(1, 2), Uint8Array.of(1, 2, 9)])
      for (const offset of [0, 1]) {
        const buf = new Uint8Array(3 + offset);
        equal(device.writeRead(command, 2, buf, offset, 3), undefined);
        equalBytes(buf.subarray(offset), [254, 253, 254]);
        equalBytes(command.subarray(0, 2), [1, 2]);
      }
    equal(wires.transactions, 4);
  });

  it("serves several devices, with one host object for each", () => {
    const { wires, bus, device } = setUp();
    const other = mirror();
    wires.attach(0x50, other);
    equal(bus.device(0x48), device);
    equal(bus.device(0x50).write(data, 0, 3), undefined);
    equal(other.length, 3);
  });

  it("turns the host's exceptions into errors, and recovers", () => {
    const { wires, device } = setUp();
    const buf = new Uint8Array(4);
    wires.stuck = true;
    equal(device.write(buf, 0, 1), NoAcknowledge);
    equal(device.read(buf, 0, 1), NoAcknowledge);
    equal(device.writeRead(buf, 1, buf, 0, 4), NoAcknowledge);
    wires.stuck = false;
    equal(device.writeRead(buf, 1, buf, 0, 4), undefined);
  });

  it("throws for a bad length, range or buffer, and sends nothing", () => {
    const { wires, bus, device } = setUp();
    for (const length of [0, -1, 1.5, 37, NaN, "2", undefined]) {
      throws(() => device.write(data, 0, length));
      throws(() => device.read(data, 0, length));
      throws(() => device.writeRead(data, length, data, 0, 1));
      throws(() => device.writeRead(data, 1, data, 0, length));
    }
    throws(() => device.write(data, 0, 37), "from 1 to 36");
    throws(() => device.write(data, 79, 2), "range");
    throws(() => device.read(data, 79, 2), "range");
    throws(() => device.writeRead(data, 1, new Uint8Array(2), 1, 2), "range");
    throws(() => device.writeRead([1], 1, data, 0, 2));
    throws(() => device.writeRead(data, 1, [0, 0], 0, 2));
    throws(() => bus.device(128), "address");
    throws(() => bus.probe(-1), "address");
    equal(wires.transactions, 0);
  });

  it("probes open and unopened addresses, and keeps no host object for it", () => {
    const { board, wires, bus } = setUp();
    wires.attach(0x50, mirror());
    const open = board.openI2c.length;
    equal(bus.probe(0x48), undefined);
    equal(bus.probe(0x50), undefined);
    equal(bus.probe(0x51), NoAcknowledge);
    equal(board.openI2c.length, open);
  });

  for (const port of ["esp32", "esp32c3", "esp8266", "rp2040", "zephyr"])
    it(`finds just the devices that are there on ${port}`, () => {
      const wiring =
        port === "zephyr" ? { port: "i2c0", data: undefined, clock: undefined } : { data: 4, clock: 5 };
      const { wires, bus, chip } = setUp(wiring, port);
      let reads = 0;
      chip.read = () => reads++;
      wires.attach(0x77, mirror());
      const found = new Uint8Array(3);
      equal(scan(bus, found), 2);
      equalBytes(found, [0x48, 0x77, 0]);
      equal(reads, port.startsWith("esp") ? 0 : 1);
    });

  it("probes safely after a failed read, which leaves ESP-IDF with a stale pointer", () => {
    const { board, bus, device } = setUp();
    const absent = bus.device(0x50);
    for (const fail of [
      () => absent.read(new Uint8Array(1), 0, 1),
      () => new Registers(absent).readUint8(0),
    ]) {
      equal(fail(), NoAcknowledge);
      equal(bus.probe(0x48), undefined);
      equal(board.crash, undefined);
    }
    absent.read(new Uint8Array(1), 0, 1);
    device.host.write(new Uint8Array(0));
    equal(typeof board.crash, "string");
  });

  it("refuses to scan on an nRF52, whose class reports no failure", () => {
    errorKind(scan(setUp({}, "nrf52").bus, new Uint8Array(1)), "Unsupported");
  });

  it("shares its wires with the SDK's own drivers, and says when one holds an address", () => {
    const { bus } = setUp();
    const foreign = new I2C({ ...OPTIONS, hz: 100000, address: 0x76 });
    errorKind(bus.probe(0x76), "AddrInUse");
    throws(() => bus.device(0x76), "duplicate address");
    foreign.close();
    equal(bus.device(0x76).address, 0x76);
  });

  it("gives the host its deadline", () => {
    equal(setUp({ timeoutMs: 7 }).board.openI2c[1].timeout, 7);
  });

  it("frees its pins on close, and is safe to close twice", () => {
    const { board, bus, device } = setUp();
    bus.close();
    bus.close();
    equal(device.write(data, 0, 1), BusClosed);
    equal(device.read(data, 0, 1), BusClosed);
    equal(bus.device(0x10).writeRead(data, 1, data, 0, 1), BusClosed);
    equal(bus.probe(0x48), BusClosed);
    equal(board.usedPins.length, 0);
  });

  it("says why it cannot open, and holds nothing afterwards", () => {
    const { board } = setUp();
    const open = (options) => () => new ModdableI2cBus({ io: I2C, data: 4, clock: 5, ...options });
    throws(open({ clock: 22 }), "cannot open I2C: inUse");
    throws(open({ clock: 35 }), "unusable pins");
    throws(open({ maxTransfer: 0 }), "maxTransfer");
    throws(open({ timeoutMs: -1 }), "timeoutMs");
    deepEqual(board.usedPins, [21, 22]);
  });

  it("lends its buffer to Registers, with the same results and errors", () => {
    const { bus, chip, device } = setUp();
    chip.read = (buf, offset) => buf.set([0x12, 0xf4], offset);
    const registers = new Registers(device);
    equal(registers.readUint16(7), 0x12f4);
    equalBytes(chip.heard.subarray(0, chip.length), [7]);
    equal(new Registers(device, { byteOrder: "little" }).readUint16(7), 0xf412);
    equal(registers.readUint16(7, "little"), 0xf412);
    equal(registers.writeBytes(9, data, 3, 2), undefined);
    equalBytes(chip.heard.subarray(0, chip.length), [9, data[3], data[4]]);
    equal(registers.writeBytes(9, data, 0, 0), undefined);
    equal(chip.length, 1);
    for (const length of [-1, 0.5, registers.maxBurst + 1])
      throws(() => registers.writeBytes(9, data, 0, length));
    throws(() => registers.readUint16(256), "register");

    const absent = new Registers(bus.device(0x51));
    deepEqual([absent.readUint16(0), absent.writeBytes(0, data, 0, 1)], [NoAcknowledge, NoAcknowledge]);
    bus.close();
    deepEqual([registers.readUint16(0), registers.writeBytes(0, data, 0, 1)], [BusClosed, BusClosed]);
  });

  allocatesNothing("transfers, register reads, and probes of open addresses", () => {
    const { bus, device } = setUp();
    const registers = new Registers(device);
    const buf = new Uint8Array(8);
    bus.device(0x51);
    return () => {
      equal(device.write(data, 1, 5), undefined);
      equal(device.read(buf, 1, 3), undefined);
      equal(device.writeRead(buf, 8, buf, 0, 8), undefined);
      equal(registers.readUint16(1), 0xfefe);
      equal(registers.writeBytes(1, buf), undefined);
      equal(bus.device(0x48), device);
      equal(bus.probe(0x51), NoAcknowledge);
    };
  });
});
