// Frames that begin with a mark, which can also occur by chance. A candidate is gathered in a window and judged
// there. If it fails, the search goes on from its second byte.
import { copyBytes, findByte } from "#bytes";
import { type FrameState, GAP, MORE, type Ring } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

// In these two phases no more bytes join the window. The second ends in `GAP`, which speaks for any bad frame.
export const AT_END = 2;
export const AT_GAP = 3;

/** A verdict: the bytes do not begin as this kind of frame does. */
export const NO_MARK = -6;

/** A reader for which frames are sought. */
export interface Claimant extends FrameState {
  /** The next one on the same source. */
  sibling?: Claimant;
}

/** `window` holds the candidate, and what was read past it for an earlier one, from `head` up to `filled`. */
export interface MarkedState extends FrameState {
  head: number;
  /** How many bytes the candidate is known to take, or 0 if there is none. */
  needed: number;
  /** How many bytes from `head` on belong to damage that has been reported. */
  reported: number;
  readonly window: Uint8Array;
  /** Each byte that can begin a frame. */
  readonly marks: Uint8Array;
}

/** Takes from the ring what the window lacks of a candidate of `size` bytes. Returns whether it has them now. */
export function gather(state: MarkedState, ring: Ring, size: number): boolean {
  const window = state.window;
  const held = state.filled - state.head;
  state.needed = size;
  if (held >= size || state.phase) return held >= size;
  if (state.head + size > window.length) {
    copyBytes(window, 0, window, state.head, held);
    state.head = 0;
  }
  const end = state.head + size;
  let filled = state.head + held;
  while (filled < end && ring.length) {
    const count = Math.min(end - filled, spanEnd(ring) - ring.start);
    copyBytes(window, filled, ring.buffer, ring.start, count);
    consumeTo(ring, ring.start + count);
    filled += count;
  }
  state.filled = filled;
  return filled === end;
}

/** The index of the first mark from `at` on, or `end`. */
function findMark(marks: Uint8Array, buf: Uint8Array, at: number, end: number): number {
  for (let i = 0; i < marks.length && at < end; i++) {
    const found = findByte(buf, at, end - at, marks[i]);
    if (found >= 0) end = found;
  }
  return end;
}

function pass(state: MarkedState, count: number): void {
  state.reported = state.reported > count ? state.reported - count : 0;
}

/** Brings the next mark to the start of the window. Returns false if there is none yet. */
function findCandidate(state: MarkedState, ring: Ring): boolean {
  const held = findMark(state.marks, state.window, state.head, state.filled);
  pass(state, held - state.head);
  state.head = held;
  if (held < state.filled) return true;
  while (ring.length && !state.phase) {
    const end = spanEnd(ring);
    const found = findMark(state.marks, ring.buffer, ring.start, end);
    pass(state, found - ring.start);
    consumeTo(ring, found);
    if (found < end) return gather(state, ring, 1);
  }
  return false;
}

/** Scans with `judge`, which gives a scanner's result or `NO_MARK`, and leaves the candidate's size in `needed`. */
export function scanMarked<S extends MarkedState>(
  state: S,
  ring: Ring,
  judge: (state: S, ring: Ring) => number,
): number {
  if (state.needed && !state.phase && !gather(state, ring, state.needed)) return MORE;
  while (findCandidate(state, ring)) {
    const verdict = judge(state, ring);
    if (verdict === MORE) return MORE;
    const size = state.needed;
    state.needed = 0;
    if (verdict >= 0) {
      state.head += size;
      state.reported = 0;
      return verdict;
    }
    const isNews = verdict !== NO_MARK && !state.reported && state.phase !== AT_GAP;
    if (isNews) state.reported = size;
    state.head++;
    pass(state, 1);
    if (isNews) return verdict;
  }
  if (state.phase !== AT_GAP) return MORE;
  state.phase = state.reported = 0;
  return GAP;
}
