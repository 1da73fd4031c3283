import { copyBytes } from "#bytes";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

/** A bit of the phase, beside `SKIPPING`, that is set whenever bytes are taken. */
export const HEARD = 2;

/** Takes all bytes into a frame that something other than a byte will end. */
export function scanRaw(state: FrameState, ring: Ring): number {
  const count = spanEnd(ring) - ring.start;
  if (!count) return MORE;
  let result = MORE;
  if (!(state.phase & SKIPPING)) {
    if (count > state.frame.length - state.filled) result = TOO_LONG;
    else {
      copyBytes(state.frame, state.filled, ring.buffer, ring.start, count);
      state.filled += count;
    }
  }
  state.phase |= result === MORE ? HEARD : HEARD | SKIPPING;
  consumeTo(ring, ring.start + count);
  return result;
}
