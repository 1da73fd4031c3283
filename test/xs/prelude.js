// Loaded before the portable tests on XS.
import { runTests } from "../support/runner.js";
import { exit, measure, print } from "./host.js";

globalThis.testHost = {
  engine: "xs",
  assertNoAllocation(traffic) {
    for (let run = 1; run <= 3; run++) {
      const { slots, chunkBytes } = measure(traffic);
      if (slots || chunkBytes)
        throw new Error(`run ${run} allocated ${slots} slots and ${chunkBytes} chunk bytes`);
    }
  },
};

globalThis.main = () =>
  runTests(print, (passed, failed) => {
    print(`${passed} passed, ${failed} failed`);
    exit(failed ? 1 : 0);
  });
