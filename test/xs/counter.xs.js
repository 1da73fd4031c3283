import { equal, ok, throws } from "../support/assert.js";
import { measure } from "./host.js";

describe("the allocation counter", () => {
  it("catches a slot", () => {
    throws(() => testHost.assertNoAllocation(() => ({})), "allocated 1 slots and 0 chunk bytes");
  });

  it("catches a chunk", () => {
    let number = 12345;
    const { slots, chunkBytes } = measure(() => "" + number++);
    equal(slots, 0);
    ok(chunkBytes > 0);
    throws(() => testHost.assertNoAllocation(() => "" + number++), "allocated 0 slots");
  });

  it("counts garbage gross, even more than the heap holds", () => {
    const { slots } = measure(() => {
      for (let i = 0; i < 600000; i++) Object.create(null);
    });
    equal(slots, 600000);
  });
});
