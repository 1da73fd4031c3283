// What the two consumers of a readable stream share.
import { finished, Readable } from "node:stream";
import type { BusError } from "../../src/hal/bus-error.js";
import { defineError } from "../../src/io/errors/error.js";
import { fromFatalError } from "./errors.js";

export const NotBytes = defineError(
  "InvalidData",
  "the stream gave a string or an object: do not set an encoding on it",
);

export function asNodeReadable(stream: Readable | ReadableStream<Uint8Array>): Readable {
  return "getReader" in stream ? Readable.fromWeb(stream) : stream;
}

export function isTerminalStream(stream: object): boolean {
  return (stream as { isTTY?: boolean }).isTTY === true;
}

/** Calls back with 0 or the failure. The error listener stays for good, so a late error is not thrown at the process. */
export function onInputEnd(stream: Readable, callback: (ending: BusError | 0) => void): void {
  finished(stream, { writable: false }, (error) => callback(error ? fromFatalError(error) : 0));
}

/** Destroys the stream. Standard input is only paused, because the rest of the program may want it. */
export function closeInput(stream: Readable): void {
  if ((stream as { fd?: unknown }).fd !== 0) stream.destroy();
  // It stops its handle on this event, which `pause` omits for a stream that never flowed.
  else stream.pause().emit("pause");
}
