import assert from "node:assert/strict";
import { flashFigures } from "../../bench/flash.ts";

describe("flash on the simulated bus", () => {
  it("stays within its budgets", () => {
    const figures = flashFigures();
    const valueOf = (pattern) => figures.find(({ label }) => pattern.test(label)).value;
    assert.ok(valueOf(/payload share/) >= 99);
    assert.ok(valueOf(/status reads/) <= 4);
    assert.equal(valueOf(/overhead$/), 10);
    // A sector header has 66 bytes.
    assert.ok(valueOf(/ 1 MiB: clocked/) <= 256 * 66 + 4096);
    assert.ok(valueOf(/16 MiB: clocked/) <= 4096 * 66 + 4096);
  });
});
