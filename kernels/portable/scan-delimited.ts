import { copyBytes, findByte } from "#bytes";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

/**
 * A frame that ends in a delimiter. Above its `SKIPPING` bit the phase counts the latest bytes that match the
 * delimiter's start. They stay out of the frame until the match fails.
 */
export interface DelimitedState extends FrameState {
  /** The delimiter and then, for a match of each length, the longest shorter match that ends with it. */
  readonly delimiter: Uint8Array;
}

/** How many bytes match after `byte`, as Knuth, Morris and Pratt find it: a delimiter that overlaps itself costs no more. */
export function advanceMatch(delimiter: Uint8Array, matched: number, byte: number): number {
  while (matched && delimiter[matched] !== byte) matched = delimiter[(delimiter.length >> 1) + matched];
  return delimiter[matched] === byte ? matched + 1 : 0;
}

/** Scans for a frame that ends in the state's delimiter. */
export function scanDelimited(state: DelimitedState, ring: Ring): number {
  const { frame, delimiter } = state;
  const buffer = ring.buffer;
  const limit = frame.length;
  const end = spanEnd(ring);
  let at = ring.start;
  let filled = state.filled;
  let skipping = state.phase & SKIPPING;
  let matched = state.phase >> 1;
  let result = MORE;
  while (at < end && result === MORE) {
    if (!matched) {
      // Most bytes pass in runs that hold no start of the delimiter.
      const reach = skipping ? end - at : Math.min(end - at, limit - filled);
      const found = findByte(buffer, at, reach, delimiter[0]);
      const run = found < 0 ? reach : found - at;
      if (!skipping) {
        copyBytes(frame, filled, buffer, at, run);
        filled += run;
      }
      at += run;
      if (at === end) break;
    }
    const byte = buffer[at++];
    const after = advanceMatch(delimiter, matched, byte);
    // What falls out of the match belongs to the frame.
    const released = matched + 1 - after;
    if (!skipping && released > limit - filled) {
      skipping = SKIPPING;
      result = TOO_LONG;
    }
    for (let i = 0; !skipping && i < released; i++) frame[filled++] = i < matched ? delimiter[i] : byte;
    matched = after;
    if (matched === delimiter.length >> 1) {
      if (!skipping) result = filled;
      filled = matched = skipping = 0;
    }
  }
  state.filled = filled;
  state.phase = skipping | (matched << 1);
  consumeTo(ring, at);
  return result;
}
