import { throws } from "../support/assert.js";

describe("the allocation check", () => {
  it("catches growth", () => {
    const kept = [];
    throws(() => testHost.assertNoAllocation(() => kept.push(1)), "memory grew");
  });

  it("catches a cycle left for the collector", () => {
    const makeCycle = () => {
      const cycle = {};
      cycle.self = cycle;
    };
    throws(() => testHost.assertNoAllocation(makeCycle), "for the collector");
  });

  it("passes values that are freed at once", () => {
    testHost.assertNoAllocation(() => new Uint8Array(64).length);
  });
});
