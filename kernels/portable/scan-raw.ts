import { copyBytes } from "#bytes";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

/** A bit of the phase, beside `SKIPPING`, that is set whenever bytes are taken. */
export const HEARD = 2;

/** A frame that something other than a byte ends. */
export interface RawState extends FrameState {
  /** If the source marks pauses, the ring's `whenEmpty` at one. Its `fillBuf` passes it. */
  readonly pause: object | undefined;
  readonly lender: { fillBuf(): unknown };
}

/** Ends the frame, and gives a scanner's result for it. */
export function endRaw(state: FrameState): number {
  const length = state.phase & SKIPPING ? 0 : state.filled;
  state.filled = state.phase = 0;
  return length || MORE;
}

/** Takes all bytes, up to any pause. */
export function scanRaw(state: RawState, ring: Ring & { readonly whenEmpty?: unknown }): number {
  const count = spanEnd(ring) - ring.start;
  if (count) {
    const tooLong = !(state.phase & SKIPPING) && count > state.frame.length - state.filled;
    state.phase |= tooLong ? HEARD | SKIPPING : HEARD;
    if (!(state.phase & SKIPPING)) {
      copyBytes(state.frame, state.filled, ring.buffer, ring.start, count);
      state.filled += count;
    }
    consumeTo(ring, ring.start + count);
    if (tooLong) return TOO_LONG;
  }
  if (ring.length || !state.pause || ring.whenEmpty !== state.pause) return MORE;
  state.lender.fillBuf();
  return endRaw(state);
}
