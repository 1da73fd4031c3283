import { LF } from "../ascii.js";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo } from "../portable/scan.js";
import { spanText } from "./view.js";

export function scanLine(state: FrameState, ring: Ring): number {
  if (!ring.length) return MORE;
  const text = spanText(ring);
  const ending = /[\r\n]/.exec(text);
  const length = ending ? ending.index : text.length;
  let result = MORE;
  if (!state.phase) {
    // Espruino ignores writes past the end of an array, so the limit is checked afterwards.
    state.frame.set(text, state.filled);
    if ((state.filled += length) > state.frame.length) {
      result = TOO_LONG;
      state.phase = SKIPPING;
    } else if (ending) result = state.filled;
  }
  consumeTo(ring, ring.start + (ending ? length + 1 : length));
  if (!ending) return result;
  state.filled = state.phase = 0;
  if (ending[0] === "\n") return result;
  if (!ring.length) ring.dropsLineFeed = true;
  else if (ring.buffer[ring.start] === LF) consumeTo(ring, ring.start + 1);
  return result;
}
