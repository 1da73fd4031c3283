// What the benchmark's firmware costs. An emulator counts exactly, so these are no timed tests.
import assert from "node:assert/strict";
import { FIRMWARE_ENGINES } from "../../bench/firmware/engines.js";
import { makeInputs } from "../../bench/inputs.js";
import { skipBecause } from "../support/skip.js";

for (const engine of FIRMWARE_ENGINES)
  describe(`cycles on an ${engine.name}`, () => {
    before(function () {
      const reason = engine.unavailable();
      if (reason) skipBecause(this, reason);
    });

    it("reads and checks NMEA at 115200 baud in at most 500 a byte, interrupts included", async function () {
      const [{ agree, count, bytes, oursMs, oursMemory }] = await engine.run(
        { only: "^nmea$" },
        makeInputs(),
      );
      const cycles = (oursMs[0] * engine.hz) / 1000 / bytes;
      this.test.title += ` (${Math.round(cycles)})`;
      assert.ok(agree && count > 100);
      assert.ok(cycles <= 500, `${cycles} cycles a byte`);
      assert.deepEqual(oursMemory, { collections: 0, "C-heap allocations": 0 });
    });
  });
