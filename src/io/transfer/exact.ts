import { checkRange } from "#kernels";
import { checkInteger } from "../check.js";
import type { ReadErrorOf, WriteErrorOf } from "../traits/error-of.js";
import { defineError, type IoError } from "../errors/error.js";
import { type InvalidInput, type Other, UnexpectedEof, WriteZero } from "../errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, NeverBlocks, Read, Write } from "../traits/traits.js";

/** What `readExact` can return in place of a count. */
export type ReadExactError<E extends IoError> = UnexpectedEof | E;

/** Stands in for `WouldBlock` once some bytes have moved, because the call cannot be repeated. */
export const PartialTransfer: Other = defineError("Other", "blocked part-way: use readBufExact or copy");

/** Decides on an error in mid-transfer: `undefined` to try again, or the error to return. */
export function stopFor(error: IoError, moved: number): IoError | undefined {
  if (error.kind === "Interrupted") return undefined;
  return moved > 0 && error.kind === "WouldBlock" ? PartialTransfer : error;
}

/**
 * Fills the whole range, and returns its length. On a ring-backed source it is all or nothing: `WouldBlock`
 * consumes nothing, and a length that the ring can never hold gives `InvalidInput`.
 */
export function readExact<E extends IoError>(
  source: AtomicRead<E>,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | ReadExactError<E> | InvalidInput;
/** Fills the whole range from a source that never blocks. After an error the range's content is unspecified. */
export function readExact<S extends Read>(
  source: S &
    NeverBlocks<ReadErrorOf<S>, "this source can return WouldBlock: use readBufExact with a ReadBuf">,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | ReadExactError<ReadErrorOf<S>>;
export function readExact(
  source: Read & Partial<AtomicRead>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  let error = length && source.checkReadable ? source.checkReadable(length) : undefined;
  for (let moved = 0; moved < length && !error;) {
    const count = source.read(buf, offset + moved, length - moved);
    if (typeof count !== "number") error = stopFor(count, moved);
    else if (count === 0) error = UnexpectedEof;
    else moved += checkCount(count, length - moved);
  }
  return error || length;
}

/**
 * Writes the whole range, and returns its length. On a ring-backed sink it is all or nothing: `WouldBlock`
 * writes nothing, and a length that the ring can never hold gives `InvalidInput`.
 */
export function writeAll<E extends IoError>(
  sink: AtomicWrite<E>,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | WriteZero | E | InvalidInput;
/** Writes the whole range to a sink that never blocks. After an error, part of it may have been written. */
export function writeAll<S extends Write>(
  sink: S & NeverBlocks<WriteErrorOf<S>, "this sink can return WouldBlock: use copy from a SliceReader">,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | WriteZero | WriteErrorOf<S>;
export function writeAll(
  sink: Write & Partial<AtomicWrite>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  let error = length && sink.checkWritable ? sink.checkWritable(length) : undefined;
  for (let moved = 0; moved < length && !error;) {
    const count = sink.write(buf, offset + moved, length - moved);
    if (typeof count !== "number") error = stopFor(count, moved);
    else if (count === 0) error = WriteZero;
    else moved += checkCount(count, length - moved);
  }
  return error || length;
}

/** Returns the count that a stream reported. Throws if it is more than the stream was offered. */
export function checkCount(count: number, offered: number): number {
  checkInteger("a stream's count", count, 0, offered);
  return count;
}
