import assert from "node:assert/strict";
import { EndOfStream, SliceReader } from "steadyio";
import { LineReader, ReplyWaiter } from "steadyio/codec";
import { bytesOf } from "../support/bytes.js";

export const seeds = ["AT\r\r\nRING\r\nOK\r\n+CME ERROR: 10\r\n> "].map(bytesOf);

export function run(input) {
  const lines = new LineReader(new SliceReader(input), { maxLength: 16 });
  const waiter = new ReplyWaiter(lines, { now: () => 0 });
  for (let polls = 0; waiter.poll() !== EndOfStream; polls++) {
    assert.ok(polls <= input.length);
    waiter.expect(["OK", "+CME*", "> "], 1);
  }
}
