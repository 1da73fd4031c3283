import { TimedOut } from "steadyio";
import { BusStuck } from "steadyio/hal";
import { scan } from "steadyio/i2c";
import { SimRegisterChip } from "steadyio/sim";
import { equal, equalBytes, throws } from "../support/assert.js";
import { ADDRESS, registerRig } from "./rig.js";

describe("scan", () => {
  it("lists who answers, and leaves reserved addresses alone unless asked", () => {
    const { bus } = registerRig();
    [0x77, 0x78, 0x07, 0x08].forEach((address) => bus.attach(address, new SimRegisterChip({ size: 1 })));
    const found = new Uint8Array(4);
    equal(scan(bus, found), 3);
    equalBytes(found, [0x08, ADDRESS, 0x77, 0]);
    equal(scan(bus, found, 0, 0x7f), 5, "the count includes those that do not fit");
    equalBytes(found, [0x07, 0x08, ADDRESS, 0x77]);
    throws(() => scan(bus, found, 8, 0x80), "last");
  });

  it("reports a faulty bus, not an empty one", () => {
    const { bus, chip } = registerRig();
    chip.stretchMs = 100;
    equal(scan(bus, new Uint8Array(1)), TimedOut);
    bus.stuck = true;
    equal(scan(bus, new Uint8Array(1)), BusStuck);
  });
});
