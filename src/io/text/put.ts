// Writes computed bytes without a scratch array, which a module in ROM cannot have: each byte is sent as a
// one-byte range of a read-only table. `progress` is the count so far, or the first error.
import type { IoError } from "../errors/error.js";
import { checkCount, stopFor } from "../transfer/exact.js";
import { WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, Write } from "../traits/traits.js";

export type AnySink = Write & Partial<AtomicWrite>;

/** @allocates */
function everyByte(): Uint8Array {
  const table = new Uint8Array(256);
  for (let i = 0; i < 256; i++) table[i] = i;
  return table;
}

const BYTES = /* @__PURE__ */ everyByte();

/** Starts a write of `length` bytes. A ring-backed sink refuses it here, or not at all. */
export function reserve(sink: AnySink, length: number): number | IoError {
  return (length && sink.checkWritable && sink.checkWritable(length)) || 0;
}

/** Writes one byte, unless there has been an error. */
export function put(sink: Write, byte: number, progress: number | IoError): number | IoError {
  while (typeof progress === "number") {
    const count = sink.write(BYTES, byte, 1);
    if (count === 1) return progress + 1;
    if (typeof count === "number") return checkCount(count, 0) || WriteZero;
    progress = stopFor(count, progress) || progress;
  }
  return progress;
}
