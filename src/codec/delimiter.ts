import { copyBytes } from "#kernels";
import { type FrameState, MORE, SKIPPING, TOO_LONG } from "../../kernels/contract.js";
import { advanceMatch } from "../../kernels/portable/scan-delimited.js";
import { checkInteger } from "../io/check.js";

/** Puts a delimiter in the form that `DelimitedState` describes. @allocates */
export function prepareDelimiter(pattern: Uint8Array): Uint8Array {
  if (!(pattern instanceof Uint8Array)) throw new Error("delimiter must be a Uint8Array");
  const size = pattern.length;
  checkInteger("the length of delimiter", size, 1, 255);
  const table = new Uint8Array(2 * size);
  table.set(pattern);
  for (let length = 2; length < size; length++)
    table[size + length] = advanceMatch(table, table[size + length - 1], pattern[length - 1]);
  return table;
}

/** Ends the last frame of a stream, which needs no delimiter. Any start of one is part of it. */
export function finishDelimited(state: FrameState, delimiter: Uint8Array): number {
  const { frame, filled, phase } = state;
  const matched = phase >> 1;
  state.filled = state.phase = 0;
  if (phase & SKIPPING) return MORE;
  if (filled + matched > frame.length) return TOO_LONG;
  copyBytes(frame, filled, delimiter, 0, matched);
  return filled + matched || MORE;
}
