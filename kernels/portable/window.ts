// Streams over one flat array. Text and numbers go straight in and out of a stream whose method is one of these.
import { copyBytes } from "#bytes";
import { checkRange } from "./bytes.js";
import { checkInteger } from "./check.js";

/** A source whose next bytes lie from `buffer[start]` to `end`. */
export interface ReadWindow<E> {
  start: number;
  end: number;
  buffer: Uint8Array;
  /** Reads when the window is empty. The range is valid, and not empty. */
  readEmpty(buf: Uint8Array, offset: number, length: number): number | E;
}

/** A sink that has room from `buffer[start]` to `limit`. */
export interface WriteWindow<E> {
  start: number;
  limit: number;
  buffer: Uint8Array;
  /** Writes a valid range that does not fit in the window. */
  writeRest(buf: Uint8Array, offset: number, length: number): number | E;
}

/** The `read` method of a `ReadWindow`. */
export function readWindow<E>(
  this: ReadWindow<E>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  checkRange(buf, offset, length);
  const count = Math.min(length, this.end - this.start);
  if (count <= 0) return length && this.readEmpty(buf, offset, length);
  copyBytes(buf, offset, this.buffer, this.start, count);
  this.start += count;
  return count;
}

/** The `peek` method of a `ReadWindow`. */
export function peekWindow(
  this: ReadWindow<unknown>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number {
  checkRange(buf, offset, length);
  const count = Math.min(length, this.end - this.start);
  copyBytes(buf, offset, this.buffer, this.start, count);
  return count;
}

/** The `consume` method of a `ReadWindow`. */
export function consumeWindow(this: ReadWindow<unknown>, count: number): void {
  checkInteger("count", count, 0, Math.max(this.end - this.start, 0));
  this.start += count;
}

/** The `write` method of a `WriteWindow`. */
export function writeWindow<E>(
  this: WriteWindow<E>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  checkRange(buf, offset, length);
  if (length > this.limit - this.start) return length && this.writeRest(buf, offset, length);
  if (length === 1) this.buffer[this.start] = buf[offset];
  else copyBytes(this.buffer, this.start, buf, offset, length);
  this.start += length;
  return length;
}
