// Loaded before the portable tests on Espruino.
/* global print, quit */
import { runTests } from "../support/runner.js";

const MEASURED_RUNS = 3;

// The Linux build grows its memory on demand, and stores an array that finds no room as a slow linked list.
new ArrayBuffer(1 << 19);

/** Returns the blocks in use after `traffic`, and throws if it left any that only the collector can free. */
function usageAfter(traffic) {
  process.memory();
  traffic();
  const memory = process.memory();
  if (memory.gc) throw new Error("left " + memory.gc + " blocks for the collector");
  return memory.usage;
}

/** The readings, if usage grows over `runs` runs. */
function growthOver(runs, traffic) {
  // A typed array, so that the readings take no blocks themselves.
  const usage = new Int32Array(runs + 1);
  for (let run = 0; run <= runs; run++) usage[run] = usageAfter(traffic);
  return usage[runs] > usage[0] && usage.join(", ");
}

globalThis.testHost = {
  engine: "espruino",
  // A field takes one block or two, by its value, and a built-in takes some when it is first named. So the
  // first two runs may settle. A counter can pass such a step later, once: usage must then stay level for longer.
  assertNoAllocation(traffic) {
    usageAfter(traffic);
    const grew = growthOver(MEASURED_RUNS, traffic) && growthOver(4 * MEASURED_RUNS, traffic);
    if (grew) throw new Error("memory grew: " + grew + " blocks");
  },
};

setTimeout(() => {
  runTests(print, (passed, failed) => {
    print(passed + " passed, " + failed + " failed");
    quit();
  });
}, 0);
