import { unwrap, WouldBlock } from "steadyio";
import { FlashLog, FlashRegion } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, ok } from "../support/assert.js";
import { engine } from "../support/engine.js";
import { append, appendRecords, mounted, openRig, range, readAll, rig } from "./support.js";

describe("FlashLog on a SpiNor", () => {
  it("can be built before the chip is open, and keeps to its region", () => {
    const { flash, chip, clock, bus } = rig();
    const region = new FlashRegion(flash, { address: 0x1000, size: 0x3000 });
    const log = new FlashLog(region, { whenFull: "overwrite" });
    equal(bus.clockedBytes, 0);
    unwrap(flash.open() || log.mount());
    appendRecords(log, 0, 5, clock);
    deepEqual(readAll(mounted(region)), range(0, 5));
    equal(chip.storage[0x1002], 0x53);
  });

  it("never holds the program for 2 ms, although sectors are erased", () => {
    const { flash, chip, clock } = openRig({ size: 0x2000 });
    // Filling the chip directly is much quicker than through the bus.
    const filler = mounted(new SimNorFlash({ storage: chip.storage }), { whenFull: "overwrite" });
    for (let i = 0; i < 2; i++) unwrap(append(filler, new Uint8Array(filler.maxRecordLength)));
    const log = mounted(flash, { whenFull: "overwrite" });
    const bytes = new Uint8Array(200);
    const erases = engine === "espruino" ? 1 : 6;
    while (log.endPosition <= (1 + erases) * 0x1000) {
      const before = clock.now();
      const result = log.append(bytes);
      ok(result === 200 || result === WouldBlock);
      ok(clock.now() - before < 2);
      clock.delay(8);
    }
    equal(chip.erases, erases);
  });
});
