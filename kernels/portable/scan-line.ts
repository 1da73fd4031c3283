import { CR, LF } from "../ascii.js";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

/** An LF that comes next belongs to the line before. */
const AFTER_CR = 2;

/** Scans for a line that ends in LF, CRLF or CR. */
export function scanLine(state: FrameState, ring: Ring): number {
  if (!ring.length) return MORE;
  const buffer = ring.buffer;
  const frame = state.frame;
  const limit = frame.length;
  const end = spanEnd(ring);
  let at = ring.start;
  let filled = state.filled;
  let phase = state.phase;
  let result = MORE;
  while (at < end && result === MORE) {
    if (phase === 0) {
      // Most bytes pass through this loop alone.
      const shift = filled - at;
      const stop = end < limit - shift ? end : limit - shift;
      for (let plain; at < stop && (plain = buffer[at]) > CR; at++) frame[shift + at] = plain;
      filled = shift + at;
      if (at === end) break;
    }
    const byte = buffer[at++];
    if (phase === AFTER_CR) {
      phase = 0;
      if (byte === LF) continue;
    }
    if (byte === LF || byte === CR) {
      if (phase !== SKIPPING) result = filled;
      filled = phase = 0;
      if (byte === LF) continue;
      if (at === end) phase = AFTER_CR;
      else if (buffer[at] === LF) at++;
    } else if (phase === SKIPPING) continue;
    else if (filled < limit) frame[filled++] = byte;
    else {
      result = TOO_LONG;
      phase = SKIPPING;
    }
  }
  state.filled = filled;
  state.phase = phase;
  consumeTo(ring, at);
  return result;
}
