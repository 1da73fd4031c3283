import { type FrameState, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

// Within a frame the phase is IN_BLOCK, plus OWES_ZERO if another block would add one, plus ONE_LEFT for each
// byte that the block still has to come.
const IN_BLOCK = 2;
const OWES_ZERO = 4;
const ONE_LEFT = 8;

/** Scans for a COBS frame that ends in a zero, and decodes it. */
export function scanCobs(state: FrameState, ring: Ring): number {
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
    if (byte === 0) {
      if (phase >= IN_BLOCK) result = phase >= ONE_LEFT ? MALFORMED : filled;
      filled = phase = 0;
    } else if (phase === SKIPPING) continue;
    else if (phase >= OWES_ZERO && filled >= limit) {
      result = TOO_LONG;
      phase = SKIPPING;
    } else if (phase >= ONE_LEFT) {
      frame[filled++] = byte;
      phase -= ONE_LEFT;
    } else {
      if (phase & OWES_ZERO) frame[filled++] = 0;
      phase = IN_BLOCK + (byte < 0xff ? OWES_ZERO : 0) + (byte - 1) * ONE_LEFT;
    }
  }
  state.filled = filled;
  state.phase = phase;
  consumeTo(ring, at);
  return result;
}
