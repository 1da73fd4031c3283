import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { hexOf, printable } from "../client/text.js";
import { FORMAT_NAME, parseTrace } from "./parse.js";
import { type Trace, TRACE_VERSION, type TraceEvent } from "./trace.js";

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

/** Reads a trace from a file. Throws an error that names the file and the line, if one is malformed. */
export function loadTrace(path: string): Trace {
  try {
    return parseTrace(readFileSync(path, "utf8"));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "no such file" : message;
    throw new Error(printable(`cannot read the trace ${path}: ${reason}`), { cause: error });
  }
}

/** Writes a trace to a file, and makes its folder. An older file is replaced whole or not at all. */
export function saveTrace(path: string, trace: Trace): void {
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, formatTrace(trace));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
