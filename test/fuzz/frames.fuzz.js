import assert from "node:assert/strict";
import { bytesOf } from "../support/bytes.js";
import { framesOf, GAP } from "../codec/frames.js";
import { READERS } from "../codec/readers.js";

export const seeds = [
  "\xef\xbb\xbfone\r\ntwo\rthree\n",
  "first--+second---+",
  "\xc0a\xdb\xdcb\xdb\xdd\xc0",
  "\x03ab\x02c\x00\x01\x00",
  "\xb5b\x0a\x04\x00\x00\x0e\x34\xb5b\x06\x00\x01\x00\x01\x08\x22",
  "$GPGGA,1*4B\r\n!AB*03\r\n$PMTK220,100*2F\r\n",
].map(bytesOf);

export function run(input) {
  const at = input.length >> 1;
  const pieces = [input.subarray(0, at), GAP, input.subarray(at), input];
  const maxLength = 1 + (input.length % 40);
  for (const makeReader of Object.values(READERS)) {
    const make = (source) => makeReader(source, maxLength);
    assert.deepEqual(framesOf(make, pieces, { capacity: 7, lend: true }), framesOf(make, pieces));
  }
}
