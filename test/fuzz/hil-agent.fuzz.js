// The input is used twice: as raw bytes on the link, and, since a mutated frame seldom passes its CRC, as the
// bodies of requests in an open session.
import assert from "node:assert/strict";
import { Bench, BOOT_ID, frameOf, le32, requestOf, UNIT } from "../hil/bench.js";

const session = { client: 7, ticket: BOOT_ID };
const REQUESTS = [
  { op: 1, unit: UNIT.flash },
  { op: 0x13, value: 0x48, data: [0], length: 2 },
  { op: 0x21, unit: UNIT.spi, data: [1, 2] },
  { op: 0x31, unit: UNIT.flash, value: 128, data: [0, 0] },
  { op: 0x30, unit: UNIT.flash, value: 64, length: 32 },
  { op: 0x32, unit: UNIT.flash, value: 128, length: 64 },
  { op: 0x33, unit: UNIT.flash },
  { op: 0x41, unit: UNIT.out, value: 1 },
  { op: 0x52, unit: UNIT.uart, value: 5, data: [1, 2] },
  { op: 0x50, unit: UNIT.uart, length: 4 },
].map((fields, index) => requestOf(session, index + 1, fields));

const bodies = REQUESTS.map((request) => [request.length - 13, ...request.slice(13)]);
export const seeds = [
  Uint8Array.from(REQUESTS.flatMap((request) => [...frameOf(request)])),
  Uint8Array.from(bodies.flat()),
  ...bodies.map((body) => Uint8Array.from(body)),
];

export function run(input) {
  const bench = new Bench();
  const { storage } = bench.parts.flash;
  storage.fill(0x55);
  bench.open();
  for (let at = 0; at < input.length; at += 64) {
    bench.port.feed(input.subarray(at, at + 64));
    bench.replies();
  }
  // This ends a last frame that the input left open.
  bench.send([0]);
  const { client, ticket } = bench.open(8);
  for (let at = 0, sequence = 1; at < input.length; at += 1 + input[at], sequence++) {
    const body = [...input.subarray(at + 1, at + 1 + input[at])];
    // The agent catches what a driver throws, so a request that slips through its checks shows up as this reply.
    for (const reply of bench.send([2, ...le32(client), ...le32(ticket), ...le32(sequence), ...body]))
      assert.ok(reply[13] !== 1 || !Buffer.from(reply).includes("threw"), "a driver threw");
  }
  assert.ok(
    storage.every((byte, address) => byte === 0x55 || (address >= 128 && address < 192)),
    "wrote unlisted flash",
  );
  bench.open(9);
}
