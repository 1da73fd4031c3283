import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "../../examples/datalogger/simulation.js";
import { generateTrack } from "../../examples/datalogger/track.js";
import { flashSizeFor } from "../../examples/datalogger/used-flash.js";
import { espruinoCommand, runEspruino } from "../../tools/espruino/script.js";
import { corpusOrSkip } from "../support/skip.js";
import { needsEspruino } from "./interpreter.js";

/** A number takes one block more once it is large or has a fraction, and an unfinished sentence takes a few. */
const SETTLING_BLOCKS = 8;
/** A subscribed reader holds up to `maxLength` bytes and one event as text, and lets go of them again. */
const HELD_BLOCKS = 48;
const SHORTEST_FIX = 20;

async function assertLogs(capture, expected) {
  const globals = { flashSize: flashSizeFor(expected.fixes * SHORTEST_FIX) };
  const command = await espruinoCommand(["test/espruino/datalogger-sim.js"], { data: { capture }, globals });
  const { report, garbage, usage } = JSON.parse(runEspruino(command, { timeoutMs: 500000 }));
  const { last, ...counts } = report;
  assert.deepEqual(counts, {
    sentences: expected.sentences,
    fixes: expected.fixes,
    stored: expected.fixes,
    dropped: 0,
  });
  assert.equal(!last, !expected.last);
  for (const axis in last) assert.ok(Math.abs(last[axis] / 1e7 - expected.last[axis]) <= 2e-7, axis);
  assert.equal(garbage, 0);
  assert.ok(Math.max(...usage) - usage[0] <= HELD_BLOCKS, usage.join());
  assert.ok(Math.min(...usage.slice(-3)) - usage[0] <= SETTLING_BLOCKS, usage.join());
}

describe("the data logger on Espruino", () => {
  needsEspruino();

  it("gives Node's figures for a generated track, with no growth", async () => {
    const track = generateTrack(20);
    await assertLogs(track, simulate(track));
  });

  it("gives each real capture's figures, with no growth", async function () {
    const folder = join(corpusOrSkip(this), "nmea");
    const captures = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
    assert.ok(captures.length);
    for (const [name, expected] of captures)
      await assertLogs(readFileSync(join(folder, name)), expected).catch((error) => {
        throw new Error(`${name}: ${error.message}`);
      });
  });
});
