import { type FrameState, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo } from "../portable/scan.js";
import { spanText } from "./span.js";

/** The last byte was an escape. */
const ESCAPED = 2;

export function scanSlip(state: FrameState, ring: Ring): number {
  const text = spanText(ring);
  const end = text.indexOf("\xc0");
  let result = MORE;
  if (state.phase !== SKIPPING) {
    // Every piece but the first begins with the byte that follows an escape.
    const pieces = ((state.phase ? "\xdb" : "") + (end < 0 ? text : text.substr(0, end))).split("\xdb");
    state.phase = 0;
    for (let i = 0; i < pieces.length && result === MORE; i++) {
      const piece = pieces[i];
      if (i && !piece && i === pieces.length - 1 && end < 0) state.phase = ESCAPED;
      else if (i && piece[0] !== "\xdc" && piece[0] !== "\xdd") result = MALFORMED;
      else if (state.filled + piece.length > state.frame.length) result = TOO_LONG;
      else {
        state.frame.set(piece, state.filled);
        if (i) state.frame[state.filled] = piece[0] === "\xdc" ? 0xc0 : 0xdb;
        state.filled += piece.length;
      }
    }
    if (result !== MORE) state.phase = SKIPPING;
    else if (end >= 0 && state.filled) result = state.filled;
  }
  if (end >= 0) state.filled = state.phase = 0;
  consumeTo(ring, ring.start + (end + 1 || text.length));
  return result;
}
