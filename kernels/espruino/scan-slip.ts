import { MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import type { GatedReader } from "./gate.js";
import { finder, openTextGate, scanText, takePieces, type TextState } from "./held-text.js";

/** The last byte was an escape. */
const ESCAPED = 2;

function decodeSlip(state: TextState, piece: string, isLast: boolean): number {
  let result = MORE;
  if (state.phase !== SKIPPING && (piece || state.phase)) {
    if (state.phase) piece = "\xdb" + piece;
    state.phase = 0;
    for (let at = 0; (at = piece.indexOf("\xdb", at) + 1);) {
      const code = piece[at];
      const before = piece.substr(0, at - 1);
      if (code === "\xdc" || code === "\xdd")
        piece = before + (code === "\xdc" ? "\xc0" : "\xdb") + piece.substr(at + 1);
      else {
        piece = before;
        if (code || isLast) result = MALFORMED;
        else state.phase = ESCAPED;
      }
    }
    // Espruino ignores writes past the end of an array, so the limit is checked afterwards.
    state.frame.set(piece, state.filled);
    if ((state.filled += piece.length) > state.frame.length) result = TOO_LONG;
    if (result !== MORE) state.phase = SKIPPING;
  }
  if (isLast) {
    if (!state.phase && state.filled) result = state.filled;
    state.filled = state.phase = 0;
  }
  return result;
}

function takeSlip(state: TextState): number {
  return takePieces(state, "\xc0", decodeSlip);
}

export function scanSlip(state: TextState, ring: Ring): number {
  return scanText(state, ring, takeSlip);
}

export function openSlipGate(this: object): void {
  const reader = this as TextState & GatedReader;
  const watch = { find: finder(/\xc0/), limit: reader.frame.length };
  openTextGate(reader, takeSlip, () => watch);
}
