import fc from "fast-check";
import assert from "node:assert/strict";
import { run } from "../fuzz/console.fuzz.js";
import { bytesOf } from "../support/bytes.js";
import { consoleRig } from "./rig.js";

const KEYS = [
  ...[
    "echo ",
    "int ",
    "led ",
    "help",
    "count 3",
    "a",
    "1",
    " ",
    "'",
    '"',
    "\\",
    "\xc3\xa9",
    "\xe2",
    "\r",
    "\n",
    "\t",
  ],
  ...[
    "\b",
    "\x15",
    "\x1b",
    "\x1b[A",
    "\x1b[B",
    "\x1b[C",
    "\x1b[D",
    "\x1b[3~",
    "\x01",
    "\x1b[[A",
    "\x1b]",
    "\x1b[M",
  ],
];
const typing = fc
  .array(fc.constantFrom(...KEYS), { maxLength: 80, size: "max" })
  .map((keys) => keys.join(""));

describe("Console, on random input", () => {
  it("answers the same however the input is split, and however small the transmit ring", () => {
    fc.assert(
      fc.property(typing, fc.boolean(), fc.integer({ min: 1, max: 9 }), (text, isTerminal, size) => {
        const whole = consoleRig({ isTerminal, receiveBuffer: 1024 }).type(text);
        const { type } = consoleRig({ isTerminal, transmitBuffer: size });
        let pieces = "";
        for (let at = 0; at < text.length; at += size) pieces += type(text.slice(at, at + size));
        assert.equal(pieces, whole);
      }),
      { seed: 5, numRuns: 100 },
    );
  });

  it("sends only text, and recovers", () => {
    const input = fc.oneof(typing.map(bytesOf), fc.uint8Array({ maxLength: 200, size: "max" }));
    fc.assert(fc.property(input, run), { seed: 6, numRuns: 150 });
  });

  it("passes over more bytes with no line end than 16 bits count, and reports it once", () => {
    const { type } = consoleRig({ baud: 1e7 });
    assert.equal(type(new Uint8Array(70000).fill(0x61)), "");
    assert.equal(type("\nint 1\n"), "error: line skipped: longer than 80 bytes\n1\n");
  });
});
