import type { Ring } from "./ring.js";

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

/** The phase that discards the rest of a frame, after a fault or a gap. */
export const SKIPPING = 1;

/** The index at which the ring's bytes end or wrap. */
export function spanEnd(ring: Ring): number {
  const end = ring.start + ring.length;
  const size = ring.buffer.length;
  return end < size ? end : size;
}

/** Consumes the ring's bytes before the index `at`. */
export function consumeTo(ring: Ring, at: number): void {
  ring.length -= at - ring.start;
  ring.start = at % ring.buffer.length;
}
