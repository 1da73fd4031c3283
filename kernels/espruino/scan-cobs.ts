import { MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import type { GatedReader } from "./gate.js";
import { finder, openTextGate, scanText, takePieces, type TextState } from "./held-text.js";

// The phase is that of the portable kernel.
const IN_BLOCK = 2;
const OWES_ZERO = 4;
const ONE_LEFT = 8;

function decodeCobs(state: TextState, piece: string, isLast: boolean): number {
  const frame = state.frame;
  const end = piece.length;
  let filled = state.filled;
  let phase = state.phase;
  let result = MORE;
  for (let at = 0; at < end && phase !== SKIPPING;) {
    if (phase < ONE_LEFT) {
      if (phase & OWES_ZERO) frame[filled++] = 0;
      const code = piece.charCodeAt(at++);
      phase = IN_BLOCK + (code < 0xff ? OWES_ZERO : 0) + (code - 1) * ONE_LEFT;
    }
    // Espruino ignores writes past the end of an array, so the limit is checked afterwards.
    const count = phase >> 3 < end - at ? phase >> 3 : end - at;
    frame.set(piece.substr(at, count), filled);
    at += count;
    filled += count;
    phase -= count * ONE_LEFT;
    if (filled > frame.length) {
      result = TOO_LONG;
      phase = SKIPPING;
    }
  }
  if (isLast) {
    if (phase >= IN_BLOCK) result = phase >= ONE_LEFT ? MALFORMED : filled;
    filled = phase = 0;
  }
  state.filled = filled;
  state.phase = phase;
  return result;
}

function takeCobs(state: TextState): number {
  return takePieces(state, "\0", decodeCobs);
}

export function scanCobs(state: TextState, ring: Ring): number {
  return scanText(state, ring, takeCobs);
}

export function openCobsGate(this: object): void {
  const reader = this as TextState & GatedReader;
  // eslint-disable-next-line no-control-regex -- a zero ends each frame
  const watch = { find: finder(/\x00/), limit: reader.frame.length };
  openTextGate(reader, takeCobs, () => watch);
}
