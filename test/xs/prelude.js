// Loaded before the portable tests on XS.
import { mostAllocatedBy } from "../../devtools/measure/on-xs.js";
import { runTests } from "../support/runner.js";
import { exit, print } from "./host.js";

globalThis.testHost = {
  engine: "xs",
  assertNoAllocation(traffic) {
    const { slots, chunkBytes } = mostAllocatedBy(traffic, 3);
    if (slots || chunkBytes) throw new Error(`a run allocated ${slots} slots and ${chunkBytes} chunk bytes`);
  },
};

globalThis.main = () =>
  runTests(print, (passed, failed) => {
    print(`${passed} passed, ${failed} failed`);
    exit(failed ? 1 : 0);
  });
