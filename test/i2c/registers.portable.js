import { NoAcknowledge, TimedOut } from "steadyio";
import { BusClosed, BusStuck } from "steadyio/hal";
import { PecMismatch, Registers, RegisterTimedOut } from "steadyio/i2c";
import { SimClock, SimI2cBus } from "steadyio/sim";
import { equal, equalBytes, near, throws } from "../support/assert.js";
import { ADDRESS, cannedChip, registerRig } from "./rig.js";

// The type, a value, and its bytes with the most significant first.
const VALUES = [
  ["Uint8", 0xfe, [0xfe]],
  ["Int8", -128, [0x80]],
  ["Int8", 127, [0x7f]],
  ["Uint16", 0xfe01, [0xfe, 0x01]],
  ["Int16", -2, [0xff, 0xfe]],
  ["Int16", 0x7f80, [0x7f, 0x80]],
  ["Uint24", 0xfedcba, [0xfe, 0xdc, 0xba]],
  ["Int24", -0x800000, [0x80, 0, 0]],
  ["Int24", 0x7fff01, [0x7f, 0xff, 0x01]],
  ["Uint32", 0xfedcba98, [0xfe, 0xdc, 0xba, 0x98]],
  ["Uint32", 0xffffffff, [0xff, 0xff, 0xff, 0xff]],
  ["Int32", -2147483648, [0x80, 0, 0, 0]],
  ["Int32", 0x7f010203, [0x7f, 1, 2, 3]],
];

describe("Registers", () => {
  it("moves every type in both byte orders, set as a default or for one call", () => {
    [
      [undefined, undefined, false],
      ["little", undefined, true],
      ["big", "little", true],
      ["little", "big", false],
    ].forEach((orders) => {
      const { registers, memory } = registerRig({ byteOrder: orders[0] });
      VALUES.forEach((row) => {
        const bytes = orders[2] ? row[2].slice().reverse() : row[2];
        memory.fill(0x55, 0, 8);
        equal(registers["write" + row[0]](1, row[1], orders[1]), undefined);
        equalBytes(memory.subarray(0, bytes.length + 2), [0x55].concat(bytes, [0x55]), row[0]);
        equal(registers["read" + row[0]](1, orders[1]), row[1], row[0]);
      });
    });
  });

  it("refuses a value or address that does not fit, and sends nothing", () => {
    const { registers, bus } = registerRig();
    [8, 16, 24, 32].forEach((width) => {
      const half = (1 << (width - 2)) * 2;
      [-1, 2 * half, 1.5, NaN, "1"].forEach((value) =>
        throws(() => registers["writeUint" + width](0, value), "value"),
      );
      [-half - 1, half].forEach((value) => throws(() => registers["writeInt" + width](0, value), "value"));
      [-1, 256, 0.5, undefined].forEach((register) => {
        throws(() => registers["readUint" + width](register), "register");
        throws(() => registers.writeBytes(register, new Uint8Array(2)), "register");
      });
    });
    throws(() => registers.readUint16(0, true), "byteOrder");
    throws(() => registers.writeUint16(0, 1, "LE"), "byteOrder");
    equal(bus.transactions, 0);
  });

  it("sends 16-bit addresses high byte first, whatever the byte order", () => {
    const { registers, chip } = registerRig({ addressWidth: 16, byteOrder: "little" }, cannedChip([1, 2]));
    registers.writeUint16(0x1234, 0xabcd);
    equalBytes(chip.sent, [0x12, 0x34, 0xcd, 0xab]);
    equal(registers.readUint16(0x0034), 0x0201);
    equalBytes(chip.sent, [0x00, 0x34]);
    throws(() => registers.readUint8(0x10000), "register");
  });

  it("moves a burst's range in one transaction, and touches nothing around it", () => {
    const { registers, memory, bus } = registerRig();
    equal(registers.writeBytes(0x10, new Uint8Array([9, 1, 2, 3, 9]), 1, 3), undefined);
    equalBytes(memory.subarray(0x0f, 0x14), [0, 1, 2, 3, 0]);
    const buf = new Uint8Array([7, 7, 7, 7]);
    equal(registers.readBytes(0x11, buf, 1, 2), undefined);
    equalBytes(buf, [7, 2, 3, 7]);
    equal(bus.transactions, 2);
  });

  it("sends a bare command for an empty write", () => {
    const { registers, chip } = registerRig({}, cannedChip([]));
    registers.writeBytes(0xfe, new Uint8Array(1), 0, 0);
    equalBytes(chip.sent, [0xfe]);
  });

  it("refuses a burst above maxBurst or outside its buffer", () => {
    const { registers, bus } = registerRig({ maxBurst: 8 });
    throws(() => registers.writeBytes(0, new Uint8Array(9)), "to 8");
    throws(() => registers.readBytes(0, new Uint8Array(9)), "to 8");
    throws(() => registers.writeBytes(0, new Uint8Array(4), 2, 3));
    throws(() => registers.writeBytes(0, new Uint8Array(4), 0, -1));
    throws(() => registers.readBytes(0, new Uint8Array(4), 2, 3));
    equal(bus.transactions, 0);
    equal(registers.writeBytes(0, new Uint8Array(8)), undefined);
  });

  it("fits its bursts to a small bus, and refuses bad options", () => {
    const device = new SimI2cBus(new SimClock(), { maxTransfer: 32 }).device(1);
    equal(new Registers(device, { addressWidth: 16, pec: true }).maxBurst, 29);
    throws(() => new Registers(device, { maxBurst: 32 }), "maxBurst");
    throws(() => new Registers(device, { addressWidth: 2 }), "addressWidth");
    throws(() => new Registers(device, { autoIncrement: true }), "autoIncrement");
  });

  it("sets the auto-increment flag for more than one byte only", () => {
    const { registers, memory } = registerRig({ autoIncrement: 0x80 });
    registers.writeBytes(0x28, new Uint8Array([1, 2, 3]));
    equalBytes(memory.subarray(0x28, 0x2b), [1, 2, 3]);
    equal(registers.readUint16(0x29), 0x0203);
    const canned = registerRig({ autoIncrement: 0x80 }, cannedChip([0]));
    canned.registers.readUint8(0x0f);
    equalBytes(canned.chip.sent, [0x0f]);
  });

  it("changes only the masked bits", () => {
    const { registers } = registerRig();
    registers.writeUint32(0, 0x7fff0ff0);
    equal(registers.updateBits(3, 0x3c, 0x14), undefined);
    equal(registers.readUint32(0), 0x7fff0fd4);
    registers.updateBits(0, 1 << 31, 1 << 31, 32);
    registers.updateBits(0, 0x00ff, 0, 16);
    equal(registers.readUint32(0), 0xff000fd4);
    throws(() => registers.updateBits(0, 0x0f, 0x10), "outside the mask");
    throws(() => registers.updateBits(0, 0x100, 0), "mask");
    throws(() => registers.updateBits(0, 1, 0, 2), "width");
  });

  it("waits for a bit, and gives up at the deadline", () => {
    const { registers, chip, clock, bus } = registerRig({}, cannedChip([0x81]));
    chip.stop = () => (chip.reply = [clock.now() > 5 ? 0x01 : 0x81]);
    equal(registers.waitForBits(0, 0x80, 0, clock, 100), undefined);
    near(clock.now(), 7, 2);
    const since = clock.now();
    equal(registers.waitForBits(0, 0x80, 0x80, clock, 20), RegisterTimedOut);
    near(clock.now() - since, 21, 1);
    equal(registers.waitForBits(0, 0x01, 0x01, clock, 0), undefined);
    throws(() => registers.waitForBits(0, 1, 0, clock), "timeoutMs");
    throws(() => registers.waitForBits(0, 1, 0, clock, Infinity), "timeoutMs");
    bus.stuck = true;
    equal(registers.waitForBits(0, 1, 0, clock, 20), BusStuck);
  });

  // A word read and a word write at address 0x5A, whose codes test/i2c/pec.test.js confirms.
  it("checks and appends packet error codes", () => {
    const { registers, chip } = registerRig(
      { pec: true, byteOrder: "little" },
      cannedChip([0xd2, 0x3a, 0x30]),
    );
    equal(registers.readUint16(0x07), 0x3ad2);
    registers.writeUint16(0x22, 0xc807);
    equalBytes(chip.sent, [0x22, 0x07, 0xc8, 0x48]);
    chip.reply[0] ^= 4;
    const buf = new Uint8Array(2);
    equal(registers.readBytes(0x07, buf), PecMismatch);
    equalBytes(buf, [0, 0]);
  });

  it("tells a timeout, a stuck bus, a missing device and a closed bus apart", () => {
    const { registers, chip, bus } = registerRig();
    const allGive = (error) => {
      equal(registers.readUint8(0), error);
      equal(registers.readInt16(0), error);
      equal(registers.writeInt24(0, 1), error);
      equal(registers.updateBits(0, 1, 1), error);
    };
    chip.stretchMs = 20;
    equal(registers.readUint8(0), 0);
    chip.stretchMs = Infinity;
    allGive(TimedOut);
    bus.detach(ADDRESS);
    allGive(NoAcknowledge);
    bus.stuck = true;
    allGive(BusStuck);
    bus.close();
    allGive(BusClosed);
  });
});
