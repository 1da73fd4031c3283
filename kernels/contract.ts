// What the library needs from an engine's kernels: the loops over bytes. Code imports them as "#kernels", which
// each build points at one of the sets beside this file. The portable set is the reference, and documents each one.

/** `length` bytes that begin at `buffer[start]` and wrap at the end of `buffer`. */
export interface Ring {
  start: number;
  length: number;
  buffer: Uint8Array;
  /** A line ended at a CR that was the ring's last byte. The next write clears this, and drops a leading LF. */
  dropsLineFeed?: boolean;
}

/** What takes a source's bytes as they arrive, such as a frame reader. */
export interface Subscriber {
  /** Handles all that the source has. The source calls it from the event loop. */
  deliver(): void;
  /** The same from anywhere else: within a delivery, it leaves the work to that one. */
  catchUp(): void;
}

/** A frame in the making. */
export interface FrameState {
  /** How many bytes of `frame` are in use. */
  filled: number;
  /** Where in its format the scanner is. Each format gives its own meaning to all but 0 and `SKIPPING`. */
  phase: number;
  frame: Uint8Array;
}

/**
 * Moves bytes from the ring into the frame, up to the frame's end, a fault, or the end of the ring's storage.
 * Returns the finished frame's length or a code below.
 */
export type Scanner<S extends FrameState = FrameState> = (state: S, ring: Ring) => number;

// The C kernels have the same numbers.
export const MORE = -1;
export const TOO_LONG = -2;
export const MALFORMED = -3;
export const BAD_CHECKSUM = -4;
/** Report the gap now. */
export const GAP = -5;

/** The phase that discards the rest of a frame, after a fault or a gap. */
export const SKIPPING = 1;

/** Makes kernels the methods of a class, so that a call reaches C with no script between. Call it after the class. */
export function useAsMethods<T>(prototype: T, kernels: Partial<T>): void {
  Object.assign(prototype as object, kernels);
}
