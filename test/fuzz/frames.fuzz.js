import assert from "node:assert/strict";
import { bytesOf } from "../support/bytes.js";
import { framesOf, GAP } from "../codec/frames.js";
import { READERS, SAMPLES } from "../codec/readers.js";

export const seeds = SAMPLES.map(bytesOf);

export function run(input) {
  const at = input.length >> 1;
  const pieces = [input.subarray(0, at), GAP, input.subarray(at), input];
  const maxLength = 1 + (input.length % 40);
  for (const makeReader of Object.values(READERS)) {
    const make = (source) => makeReader(source, maxLength);
    assert.deepEqual(framesOf(make, pieces, { capacity: 7, lend: true }), framesOf(make, pieces));
  }
}
