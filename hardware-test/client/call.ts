import type { ErrorKind } from "../../src/io/errors/error.js";
import type { HilOutcome } from "./error.js";
import { hexNumber, hexOf } from "./text.js";

/** What can be done to a peripheral. The part before the dot is the unit's type. */
export type TraceOperation =
  | `i2c.${"probe" | "write" | "read" | "writeRead"}`
  | `spi.${"write" | "transfer" | "writeRead"}`
  | `flash.${"read" | "program" | "startErase" | "poll"}`
  | `pin.${"read" | "write"}`
  | `uart.${"read" | "write" | "flush"}`;

/** One operation on a peripheral, with its arguments. */
export interface TraceCall {
  /** The unit's name. */
  readonly unit: string;
  readonly op: TraceOperation;
  /** An I2C or flash address. */
  readonly address?: number;
  /** The level to drive. */
  readonly level?: number;
  readonly send?: Uint8Array;
  /** How many bytes to read or erase. */
  readonly length?: number;
}

/** What an operation gave. */
export interface TraceAnswer {
  readonly received?: Uint8Array;
  /** The level that was read, or how many bytes a serial port took. */
  readonly result?: number;
  readonly error?: { readonly kind: ErrorKind; readonly message: string; readonly outcome?: HilOutcome };
}

/** Names an operation and its target, for a message. */
export function nameOf(call: TraceCall): string {
  return `${call.op} on "${call.unit}"${call.address === undefined ? "" : ` at ${hexNumber(call.address)}`}`;
}

/** Spells out a call, with the bytes that it sends from `from` on. */
export function describeCall(call: TraceCall, from: number = 0): string {
  const parts = [nameOf(call)];
  if (call.level !== undefined) parts.push(`level ${call.level}`);
  if (call.send?.length) {
    const shown = hexOf(call.send.subarray(from, from + 16)).replace(/..(?!$)/g, "$& ");
    parts.push(`send ${from ? "... " : ""}${shown}${call.send.length > from + 16 ? " ..." : ""}`);
  }
  if (call.length !== undefined) parts.push(`length ${call.length}`);
  return parts.join(", ");
}

/** The index of the first byte that differs, or -1. The end of the shorter array counts as a difference. */
export function firstDifference(a: Uint8Array, b: Uint8Array): number {
  const index = a.findIndex((byte, i) => byte !== b[i]);
  return index < 0 && b.length > a.length ? a.length : index;
}
