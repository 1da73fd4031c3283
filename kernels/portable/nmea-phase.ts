import { BANG, DEL, DOLLAR, SPACE, STAR } from "../ascii.js";
import type { FrameState } from "../contract.js";

/** An NMEA sentence in the making. `frame` gets what lies between `$` or `!` and `*`. */
export interface NmeaState extends FrameState {
  /** The types to keep, each followed by a comma; empty to keep all. */
  types: Uint8Array;
  /** Whether a sentence may also end at a CR or LF, which is not consumed. */
  readonly checksumOptional: boolean;
  /** Views of one `source` and of the frame, through which the portable scanner moves four bytes a step. */
  words?: { readonly source: Uint8Array; readonly from: DataView; readonly to: DataView };
}

// The phase's low three bits are one of these steps, or 0 or SKIPPING between sentences. A set of kernels
// may use the bits above ENCAPSULATED as it likes.
export const STEP = 7;
/** The frame holds a checked sentence of `filled` bytes. */
export const READY = 2;
/** The sentence has not yet passed the filter. A fault here is not reported. */
export const ADDRESS = 3;
export const BODY = 4;
export const FIRST_DIGIT = 5;
export const SECOND_DIGIT = 6;
/** The sentence began with `!`. */
export const ENCAPSULATED = 8;

/** Whether a byte may lie between a sentence's `$` and its `*`. */
export function isSentenceByte(byte: number): boolean {
  return byte >= SPACE && byte < DEL && byte !== STAR && byte !== DOLLAR && byte !== BANG;
}

/** Keeps the types in a list such as "GGA,RMC,". That is all of `prepareNmea` that C needs. @allocates */
export function setTypes(state: NmeaState, list: string): void {
  state.types = new Uint8Array(list.length);
  for (let i = 0; i < list.length; i++) state.types[i] = list.charCodeAt(i);
}
