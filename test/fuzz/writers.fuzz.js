import assert from "node:assert/strict";
import * as codec from "steadyio/codec";
import { encoded, framesOf } from "../codec/frames.js";
import { FORMATS, SAMPLES } from "../codec/readers.js";
import { bytesOf, textOf } from "../support/bytes.js";

export const seeds = [...SAMPLES, "ab", "GPGGA,1", "x".repeat(254)].map(bytesOf);

const SUMS = ["byteSum", "negatedSum", "invertedSum", "byteXor", "fletcher8", "fletcher16"];
const summed = (name) => ({ ...codec.UBX, checksum: { ...codec.UBX.checksum, compute: codec[name] } });
const KINDS = [
  ["Line", { ending: "\r\n" }],
  ["Delimited", { delimiter: bytesOf("--+") }],
  ["Slip"],
  ["Cobs"],
  ["Nmea"],
  ...[codec.RTCM3, ...Object.values(FORMATS), ...SUMS.map(summed)].map((format) => ["Packet", { format }]),
];

// A writer refuses a payload, or else its reader gives it back.
export function run(input) {
  const payload = textOf(input.subarray(0, 600)).replace(/^(\xef\xbb\xbf)+/, "");
  for (const [kind, more] of KINDS) {
    const options = { maxLength: 600, ...more };
    const wire = encoded((sink) => new codec[`${kind}Writer`](sink, options), payload);
    if (typeof wire !== "string") assert.equal(wire, codec.Unframeable);
    else
      assert.deepEqual(
        framesOf((source) => new codec[`${kind}Reader`](source, options), [wire]),
        [payload],
      );
  }
}
