import { BusStuck } from "steadyio/hal";
import { defineRegisterMap, RegisterTimedOut } from "steadyio/i2c";
import { equal, equalBytes, throws } from "../support/assert.js";
import { registerRig } from "./rig.js";

const MAP = defineRegisterMap({
  id: { address: 0, access: "read", fields: { revision: { shift: 0, width: 4 } } },
  reset: { address: 1, access: "write" },
  control: {
    address: 2,
    fields: {
      enable: { shift: 0 },
      trim: { shift: 1, width: 4, signed: true },
      ready: { shift: 5, access: "read" },
      overflow: { shift: 6, trigger: true },
      alarm: { shift: 7, trigger: true },
    },
  },
  offset: { address: 4, width: 24, signed: true, byteOrder: "little" },
  counter: { address: 8, width: 32, fields: { top: { shift: 28, width: 4 } } },
});

describe("a register map", () => {
  it("sets one field and keeps the others", () => {
    const { registers, memory } = registerRig();
    memory[2] = 0x21;
    equal(registers.set(MAP.control.trim, -8), undefined);
    equal(memory[2], 0x31);
    equal(registers.get(MAP.control.trim), -8);
    registers.set(MAP.control.enable, 0);
    registers.set(MAP.control.trim, 7);
    equal(registers.get(MAP.control), 0x2e);
    equal(registers.get(MAP.control.ready), 1);
  });

  it("handles wide, signed and little-endian registers", () => {
    const { registers, memory } = registerRig();
    registers.set(MAP.offset, -2);
    equalBytes(memory.subarray(4, 8), [0xfe, 0xff, 0xff, 0]);
    equal(registers.get(MAP.offset), -2);
    registers.set(MAP.counter, 0x81234567);
    registers.set(MAP.counter.top, 15);
    equal(registers.get(MAP.counter), 0xf1234567);
    equal(registers.get(MAP.counter.top), 15);
  });

  it("does not write a trigger's 1 back", () => {
    const { registers, memory } = registerRig();
    memory[2] = 0xc0;
    registers.set(MAP.control.enable, 1);
    equal(memory[2], 0x01);
    memory[2] = 0xc1;
    registers.set(MAP.control.alarm, 1);
    equal(memory[2], 0x81);
  });

  it("writes a whole register without reading it", () => {
    const { registers, bus } = registerRig();
    registers.set(MAP.reset, 0xb6);
    registers.set(MAP.counter, 1);
    equal(bus.transactions, 2);
  });

  it("refuses a value that does not fit, and the wrong access, by name", () => {
    const { registers, bus, clock } = registerRig();
    throws(() => registers.set(MAP.control.trim, 8), "control.trim must be an integer from -8 to 7");
    throws(() => registers.set(MAP.control.enable, -1), "control.enable");
    throws(() => registers.set(MAP.counter, 4294967296), "counter");
    throws(() => registers.set(MAP.id.revision, 0), "id.revision is read-only");
    throws(() => registers.set(MAP.control.ready, 0), "read-only");
    throws(() => registers.get(MAP.reset), "reset is write-only");
    throws(() => registers.waitFor(MAP.reset, 0, clock, 1), "write-only");
    equal(bus.transactions, 0);
  });

  it("waits for a field", () => {
    const { registers, memory, clock } = registerRig();
    memory[2] = 0x1f;
    equal(registers.waitFor(MAP.control.trim, -1, clock, 3), undefined);
    equal(registers.waitFor(MAP.control.ready, 1, clock, 3), RegisterTimedOut);
  });

  it("writes nothing after a failed read", () => {
    const { registers, bus } = registerRig();
    bus.stuck = true;
    equal(registers.set(MAP.control.enable, 1), BusStuck);
    equal(bus.transactions, 1);
    equal(registers.get(MAP.id), BusStuck);
  });

  it("refuses a declaration that cannot be right", () => {
    const declaring = (r) => () => defineRegisterMap({ r });
    throws(declaring({ address: 0, fields: { f: { shift: 6, width: 3 } } }), "r.f's shift");
    throws(declaring({ address: 0, fields: { layout: { shift: 0 } } }), "layout");
    throws(declaring({ address: 0, access: "write", fields: { f: { shift: 0 } } }), "write-only");
    throws(declaring({ address: 0, access: "read", fields: { f: { shift: 0, access: "write" } } }), "access");
    throws(declaring({ address: 0, access: "ro" }), "access");
    throws(declaring({ address: 0, width: 12 }), "width");
    throws(declaring({ width: 8 }), "address");
  });
});
