import { type FrameState, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo } from "../portable/scan.js";
import { spanText } from "./span.js";

// The phase is that of the portable kernel.
const IN_BLOCK = 2;
const OWES_ZERO = 4;
const ONE_LEFT = 8;

export function scanCobs(state: FrameState, ring: Ring): number {
  const text = spanText(ring);
  const zero = text.indexOf("\0");
  const end = zero < 0 ? text.length : zero;
  const frame = state.frame;
  let filled = state.filled;
  let phase = state.phase;
  let result = MORE;
  for (let at = 0; at < end && phase !== SKIPPING;) {
    if (phase < ONE_LEFT) {
      if (phase & OWES_ZERO) frame[filled++] = 0;
      const code = text.charCodeAt(at++);
      phase = IN_BLOCK + (code < 0xff ? OWES_ZERO : 0) + (code - 1) * ONE_LEFT;
    }
    // Espruino ignores writes past the end of an array, so the limit is checked afterwards.
    const count = Math.min(phase >> 3, end - at);
    frame.set(text.substr(at, count), filled);
    at += count;
    filled += count;
    phase -= count * ONE_LEFT;
    if (filled > frame.length) {
      result = TOO_LONG;
      phase = SKIPPING;
    }
  }
  if (zero >= 0) {
    if (phase >= IN_BLOCK) result = phase >= ONE_LEFT ? MALFORMED : filled;
    filled = phase = 0;
  }
  state.filled = filled;
  state.phase = phase;
  consumeTo(ring, ring.start + (zero + 1 || end));
  return result;
}
