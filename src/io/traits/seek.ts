import { checkInteger } from "../check.js";
import type { IoError } from "../errors/error.js";
import { MAX_EXACT } from "../limits.js";
import { InvalidInput } from "../errors/stream-errors.js";
import type { ErrorType } from "./traits.js";

/** What a seek's offset counts from. */
export type SeekFrom = "start" | "current" | "end";

/** Seeks from the start. Unlike a string literal in a preloaded module, a constant is not copied at each use. */
export const SEEK_START = "start";
/** Seeks from the present position. */
export const SEEK_CURRENT = "current";
/** Seeks from the end. */
export const SEEK_END = "end";

/** A stream with a position that can be moved. */
export interface Seek<E extends IoError = IoError> extends ErrorType<E> {
  /**
   * Moves to `offset` bytes from `whence`, which is "start" by default, and returns the new position. So `seek(0)`
   * rewinds, and `seek(0, SEEK_CURRENT)` tells the position.
   *
   * A place past the end is allowed, and reads there give 0. One before the start gives `InvalidInput`, and
   * moves nothing.
   */
  seek(offset: number, whence?: SeekFrom): number | E | InvalidInput;
}

/** Returns where a seek leads in a stream of `length` bytes. Throws on a fractional offset or an unknown `whence`. */
export function seekTarget(
  offset: number,
  whence: SeekFrom,
  position: number,
  length: number,
): number | InvalidInput {
  if (typeof offset !== "number" || (offset | 0) !== offset)
    checkInteger("offset", offset, -MAX_EXACT, MAX_EXACT);
  if (whence === "current") offset += position;
  else if (whence === "end") offset += length;
  else if (whence !== "start") throw new Error('whence must be "start", "current" or "end", not ' + whence);
  return offset >= 0 && offset <= MAX_EXACT ? offset : InvalidInput;
}
