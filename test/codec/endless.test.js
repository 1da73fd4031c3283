import assert from "node:assert/strict";
import { EndOfStream } from "steadyio";
import { READERS } from "./readers.js";

const TOTAL = 2_000_000;
const MAX_LENGTH = 100;

// Work is counted, not timed: each byte must be lent once, in as few loans as the source allows.
describe("two megabytes with no delimiter", () => {
  for (const [name, makeReader] of Object.entries(READERS))
    it(`pass through the ${name} reader once, with at most one error`, () => {
      const counts = { left: TOTAL, loans: 0 };
      const source = {
        buffer: Buffer.alloc(4000, "-"),
        start: 0,
        fillBuf: () => (counts.loans++, Math.min(counts.left, 4000 - source.start)),
        consume(count) {
          counts.left -= count;
          source.start = (source.start + count) % 4000;
        },
      };
      const reader = makeReader(source, MAX_LENGTH);
      for (let result; (result = reader.next()) !== EndOfStream;) assert.equal(result.kind, "InvalidData");
      assert.equal(counts.left, 0);
      assert.ok(reader.badFrames <= 1);
      assert.ok(counts.loans <= TOTAL / 4000 + 3);
      assert.ok(reader.frame.length <= MAX_LENGTH);
    });
});
