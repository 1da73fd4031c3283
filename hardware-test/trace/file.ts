import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { hexOf } from "../client/text.js";
import { explained, readBounded, writeWhole } from "../files.js";
import { FORMAT_NAME, parseTrace } from "./parse.js";
import { type Trace, TRACE_VERSION, type TraceEvent } from "./trace.js";

/** As much as a string holds, and so as `formatTrace` can give. */
const MAX_TRACE_MIB = 512;

function lineOf({
  time,
  unit,
  op,
  address,
  level,
  send,
  length,
  received,
  result,
  error,
}: TraceEvent): object {
  const [sendHex, receivedHex] = [send, received].map((bytes) => bytes && hexOf(bytes));
  return { time, unit, op, address, level, send: sendHex, length, received: receivedHex, result, error };
}

/** Gives the text of a trace: a header, the units and the events, as one line of JSON each. */
export function formatTrace(trace: Trace): string {
  const lines = [
    { format: FORMAT_NAME, version: TRACE_VERSION },
    ...trace.units,
    ...trace.events.map(lineOf),
  ];
  return lines.map((line) => `${JSON.stringify(line)}\n`).join("");
}

/** UTF-16 shows in its byte-order mark, or in the zero half of a trace's first character. */
function decode(bytes: Buffer): string {
  const bigEndian = bytes[0] === 0 || (bytes[0] === 0xfe && bytes[1] === 0xff);
  const littleEndian = bytes[1] === 0 || (bytes[0] === 0xff && bytes[1] === 0xfe);
  if (bigEndian) bytes.subarray(0, bytes.length & ~1).swap16();
  return bytes.toString(bigEndian || littleEndian ? "utf16le" : "utf8");
}

/** Reads a trace from a file of up to 512 MiB. Throws an error that names the file, and the line if one is malformed. */
export function loadTrace(path: string): Trace {
  return explained(`read the trace ${path}`, () => parseTrace(decode(readBounded(path, MAX_TRACE_MIB))));
}

/** Writes a trace to a file, and makes its folder. An older file is replaced whole or not at all. */
export function saveTrace(path: string, trace: Trace): void {
  mkdirSync(dirname(path), { recursive: true });
  writeWhole(path, formatTrace(trace));
}
