import { type FrameState, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

// RFC 1055.
export const SLIP_END = 0xc0;
export const SLIP_ESC = 0xdb;
export const SLIP_ESC_END = 0xdc;
export const SLIP_ESC_ESC = 0xdd;
const ESCAPED = 2;

/** Scans for a SLIP frame, and removes its escapes. */
export function scanSlip(state: FrameState, ring: Ring): number {
  const buffer = ring.buffer;
  const frame = state.frame;
  const limit = frame.length;
  const end = spanEnd(ring);
  let at = ring.start;
  let filled = state.filled;
  let phase = state.phase;
  let result = MORE;
  while (at < end && result === MORE) {
    const byte = buffer[at++];
    if (byte === SLIP_END) {
      if (phase === ESCAPED) result = MALFORMED;
      else if (phase === 0 && filled) result = filled;
      filled = phase = 0;
    } else if (phase === SKIPPING) continue;
    else if (phase === 0 && byte === SLIP_ESC) phase = ESCAPED;
    else if (phase === ESCAPED && byte !== SLIP_ESC_END && byte !== SLIP_ESC_ESC) {
      result = MALFORMED;
      phase = SKIPPING;
    } else if (filled < limit) {
      frame[filled++] = phase === 0 ? byte : byte === SLIP_ESC_END ? SLIP_END : SLIP_ESC;
      phase = 0;
    } else {
      result = TOO_LONG;
      phase = SKIPPING;
    }
  }
  state.filled = filled;
  state.phase = phase;
  consumeTo(ring, at);
  return result;
}
