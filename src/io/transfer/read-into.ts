// Reads into a `ReadBuf`. It keeps the progress, so after any error the same call carries on.
import {
  copyBytes,
  findByte,
  inFront,
  readBufExactFront,
  readBufFront,
  readLineFront,
  readToEndFront,
  readUntilFront,
  skipUntilFront,
} from "#kernels";
import { LF } from "../../../kernels/ascii.js";
import type { ReadBufCursor, Regions } from "../../buffer/read-buf-cursor.js";
import type { ReadBuf } from "../../buffer/read-buf.js";
import { BufferFull } from "../errors/buffer-full.js";
import { checkInteger } from "../check.js";
import type { ReadErrorOf } from "../traits/error-of.js";
import type { IoError } from "../errors/error.js";
import { checkCount, type ReadExactError } from "./exact.js";
import { UnexpectedEof } from "../errors/stream-errors.js";
import type { BufRead, Read } from "../traits/traits.js";

/** A source that can write through a cursor. It sees no storage, so `readBuf` zeroes none for it. */
export interface CursorRead<E extends IoError = IoError> extends Read<E> {
  /** Like `read`, with the count in `cursor.written`. Adding nothing means the end of the stream. */
  readBuf(cursor: ReadBufCursor): undefined | E;
}

function readBufInSteps<S extends Read>(
  source: S,
  into: ReadBuf,
  length: number = into.free,
): number | ReadErrorOf<S> {
  checkInteger("length", length, 0, into.free);
  if (!length) return 0;
  if ((source as Partial<CursorRead>).readBuf) {
    const cursor = into.cursor(length);
    return ((source as S & CursorRead).readBuf(cursor) as undefined | ReadErrorOf<S>) || cursor.written;
  }
  if (into.initialized < into.capacity) into.initialize();
  const count = source.read(into.buffer, into.filled, length);
  if (typeof count === "number")
    into.setFilled(into.filled + (count === length ? count : checkCount(count, length)));
  return count as number | ReadErrorOf<S>;
}

/**
 * Reads once, appends at most `length` bytes, and returns how many: 0 at the end of the stream, or with no room.
 * A source that claims more than it was offered makes it throw.
 */
export const readBuf = /* @__PURE__ */ inFront(readBufFront, readBufInSteps);

function readBufExactInSteps<S extends Read>(
  source: S,
  into: ReadBuf,
  filled: number = into.capacity,
): number | ReadExactError<ReadErrorOf<S>> {
  checkInteger("filled", filled, 0, into.capacity);
  while (into.filled < filled) {
    const count = readBuf(source, into, filled - into.filled);
    if (count === 0) return UnexpectedEof;
    if (typeof count !== "number" && count.kind !== "Interrupted") return count;
  }
  return into.filled;
}

/** Reads until `into` holds `filled` bytes, or is full by default, and returns how many it holds. */
export const readBufExact = /* @__PURE__ */ inFront(readBufExactFront, readBufExactInSteps);

function readToEndInSteps<S extends Read>(source: S, into: ReadBuf): number | ReadErrorOf<S> | BufferFull {
  while (into.free) {
    const count = readBuf(source, into);
    if (count === 0) return into.filled;
    if (typeof count !== "number" && count.kind !== "Interrupted") return count;
  }
  const lender = source as S & BufRead;
  const more = !lender.buffer || !lender.fillBuf || hasDataLeft(lender);
  return more === true ? BufferFull : (more as false | ReadErrorOf<S>) || into.filled;
}

/**
 * Appends the rest of the stream, and returns how many bytes `into` holds. Only a `BufRead` can show that it has
 * ended without giving up a byte, so from any other source an exact fit gives `BufferFull` too.
 */
export const readToEnd = /* @__PURE__ */ inFront(readToEndFront, readToEndInSteps);

function readUntilInSteps<S extends BufRead>(
  source: S,
  delimiter: number,
  into: ReadBuf,
): number | ReadErrorOf<S> | BufferFull {
  if ((delimiter & 0xff) !== delimiter) checkInteger("delimiter", delimiter, 0, 255);
  for (;;) {
    const available = fill(source);
    if (typeof available !== "number") return available;
    if (!available) return into.filled;
    const filled = into.filled;
    if (filled === into.capacity) return BufferFull;
    const span = Math.min(available, into.capacity - filled);
    const buffer = source.buffer;
    const start = source.start;
    const found = findByte(buffer, start, span, delimiter);
    const count = found < 0 ? span : found + 1 - start;
    copyBytes(into.buffer, filled, buffer, start, count);
    if (into.initialized < filled + count) into.assumeInitialized(filled + count);
    (into as Regions).filled = into.stagedEnd = filled + count;
    source.consume(count);
    if (found >= 0) return into.filled;
  }
}

/**
 * Appends bytes up to and including `delimiter`, or to the end of the stream, and returns how many `into` holds.
 * So an empty `into` gives 0 only at the end. On `BufferFull`, the bytes that did not fit are still in the source.
 */
export const readUntil = /* @__PURE__ */ inFront(readUntilFront, readUntilInSteps);

function readLineInSteps<S extends BufRead>(source: S, into: ReadBuf): number | ReadErrorOf<S> | BufferFull {
  return readUntilInSteps(source, LF, into);
}

/** `readUntil` a line feed. The line keeps its ending, and its bytes are not checked for being UTF-8. */
export const readLine = /* @__PURE__ */ inFront(readLineFront, readLineInSteps);

function skipUntilInSteps<S extends BufRead>(source: S, delimiter: number): number | ReadErrorOf<S> {
  if ((delimiter & 0xff) !== delimiter) checkInteger("delimiter", delimiter, 0, 255);
  for (let skipped = 0; ;) {
    const available = fill(source);
    if (typeof available !== "number") return available;
    if (!available) return skipped;
    const found = findByte(source.buffer, source.start, available, delimiter);
    const count = found < 0 ? available : found + 1 - source.start;
    source.consume(count);
    skipped += count;
    if (found >= 0) return skipped;
  }
}

/** Discards bytes up to and including `delimiter`, or to the end of the stream. Returns how many this call discarded. */
export const skipUntil = /* @__PURE__ */ inFront(skipUntilFront, skipUntilInSteps);

/** Whether there is another byte: false at the end of the stream. It consumes none. */
export function hasDataLeft<S extends BufRead>(source: S): boolean | ReadErrorOf<S> {
  const available = source.fillBuf();
  if (typeof available === "number") return available > 0;
  const again = available.kind === "Interrupted" ? fill(source) : (available as ReadErrorOf<S>);
  return typeof again === "number" ? again > 0 : again;
}

function fill<S extends BufRead>(source: S): number | ReadErrorOf<S> {
  for (;;) {
    const available = source.fillBuf();
    if (typeof available === "number" || available.kind !== "Interrupted")
      return available as number | ReadErrorOf<S>;
  }
}
