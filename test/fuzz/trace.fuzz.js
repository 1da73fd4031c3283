import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { formatTrace, parseTrace, traceToVcd } from "steadyio/hil";

const recorded = readFileSync(new URL("../hil/version-1.trace.jsonl", import.meta.url), "utf8").split(
  /(?<=\n)/,
);
const head = recorded.filter((line) => !line.includes('"op"'));

/** The whole file, and each event alone with its unit: a short seed more often survives mutation. */
export const seeds = [
  recorded,
  ...recorded
    .slice(head.length)
    .map((line) => [head[0], head.find((unit) => JSON.parse(unit).name === JSON.parse(line).unit), line]),
].map((lines) => new Uint8Array(Buffer.from(lines.join(""))));

export function run(input) {
  let trace;
  try {
    trace = parseTrace(Buffer.from(input).toString());
  } catch (error) {
    // Refusing is right, but only on purpose.
    if (error.cause?.constructor === Error && /^line \d+: \P{Cc}+$/u.test(error.message)) return;
    throw error;
  }
  const text = formatTrace(trace);
  assert.equal(formatTrace(parseTrace(text)), text);
  for (const line of traceToVcd(trace).trimEnd().split("\n"))
    assert.match(line, /^(\$.*\$end|#\d+|[01]\S+)$/);
}
