import { checkRange, inFront, readExactFront, writeAllFront } from "#kernels";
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

export type AnySink = Write & Partial<AtomicWrite>;

function readInSteps(
  source: Read & Partial<AtomicRead>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  let error = length && source.checkReadable ? source.checkReadable(length) : undefined;
  for (let moved = 0; moved < length && !error;) {
    const count = source.read(buf, offset + moved, length - moved);
    if (count === length - moved) break;
    if (typeof count !== "number") error = stopFor(count, moved);
    else if (count === 0) error = UnexpectedEof;
    else moved += checkCount(count, length - moved);
  }
  return error || length;
}

/** Writes a valid range that follows `moved` bytes of the same whole, and returns how many have gone then. */
export function writePart(
  sink: Write,
  buf: Uint8Array,
  offset: number,
  length: number,
  moved: number,
): number | IoError {
  while (length) {
    const count = sink.write(buf, offset, length);
    if (count === length) break;
    if (count === 0) return WriteZero;
    if (typeof count === "number") {
      offset += checkCount(count, length);
      length -= count;
      moved += count;
    } else if (count.kind !== "Interrupted") return stopFor(count, moved) as IoError;
  }
  return moved + length;
}

function writeInSteps(
  sink: AnySink,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  return (
    length && ((sink.checkWritable && sink.checkWritable(length)) || writePart(sink, buf, offset, length, 0))
  );
}

export const readExact = /* @__PURE__ */ inFront(readExactFront, readInSteps) as {
  /**
   * Fills the whole range, and returns its length. On a ring-backed source it is all or nothing: `WouldBlock`
   * consumes nothing, and a length that the ring can never hold gives `InvalidInput`.
   */
  <E extends IoError>(
    source: AtomicRead<E>,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | ReadExactError<E> | InvalidInput;
  /** Fills the whole range from a source that never blocks. After an error the range's content is unspecified. */
  <S extends Read>(
    source: S &
      NeverBlocks<ReadErrorOf<S>, "this source can return WouldBlock: use readBufExact with a ReadBuf">,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | ReadExactError<ReadErrorOf<S>>;
};

export const writeAll = /* @__PURE__ */ inFront(writeAllFront, writeInSteps) as {
  /**
   * Writes the whole range, and returns its length. On a ring-backed sink it is all or nothing: `WouldBlock`
   * writes nothing, and a length that the ring can never hold gives `InvalidInput`.
   */
  <E extends IoError>(
    sink: AtomicWrite<E>,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | WriteZero | E | InvalidInput;
  /** Writes the whole range to a sink that never blocks. After an error, part of it may have been written. */
  <S extends Write>(
    sink: S & NeverBlocks<WriteErrorOf<S>, "this sink can return WouldBlock: use copy from a SliceReader">,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | WriteZero | WriteErrorOf<S>;
};

/** Returns the count that a stream reported. Throws if it is more than the stream was offered. */
export function checkCount(count: number, offered: number): number {
  checkInteger("a stream's count", count, 0, offered);
  return count;
}
