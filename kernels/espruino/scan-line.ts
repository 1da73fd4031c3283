import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo } from "../portable/scan.js";
import { spanText } from "./span.js";

/** An LF that comes next belongs to the line before. */
const AFTER_CR = 2;

export function scanLine(state: FrameState, ring: Ring): number {
  const text = spanText(ring);
  const ending = /\r\n|[\r\n]/.exec(text);
  const length = ending ? ending.index : text.length;
  let result = MORE;
  if (state.phase === AFTER_CR && text) {
    state.phase = 0;
    if (text[0] === "\n") {
      consumeTo(ring, ring.start + 1);
      return scanLine(state, ring);
    }
  }
  if (state.phase !== SKIPPING) {
    if (state.filled + length > state.frame.length) {
      result = TOO_LONG;
      state.phase = SKIPPING;
    } else {
      state.frame.set(text.substr(0, length), state.filled);
      state.filled += length;
      if (ending) result = state.filled;
    }
  }
  if (ending) {
    state.filled = 0;
    state.phase = ending[0] === "\r" ? AFTER_CR : 0;
  }
  consumeTo(ring, ring.start + length + (ending ? ending[0].length : 0));
  return result;
}
