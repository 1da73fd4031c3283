import {
  BANG,
  CASE_BIT,
  COMMA,
  CR,
  DEL,
  DOLLAR,
  LF,
  LOWER_A,
  LOWER_F,
  NINE,
  STAR,
  UPPER_P,
  ZERO,
} from "../ascii.js";
import {
  ADDRESS,
  BODY,
  ENCAPSULATED,
  FIRST_DIGIT,
  isSentenceByte,
  type NmeaState,
  READY,
  SECOND_DIGIT,
  setTypes,
  STEP,
} from "./nmea-phase.js";
import { BAD_CHECKSUM, MALFORMED, MORE, type Ring, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

const TOP_BITS = 0x80808080 | 0;

/** Readies `state` for `scanNmea`, to keep the types in a list such as "GGA,RMC,". @allocates */
export function prepareNmea(state: NmeaState & { readonly ring: Ring }, list: string): void {
  setTypes(state, list);
  const source = state.ring.buffer;
  state.words = { source, from: viewOf(source), to: viewOf(state.frame) };
}

/** @allocates */
function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether `types` lists the frame's whole address, or its last three letters after a talker. */
function isWanted(types: Uint8Array, frame: Uint8Array, length: number): boolean {
  for (let from = 0, to = 0; to < types.length; to++) {
    if (types[to] !== COMMA) continue;
    let at = to - from === 3 && length === 5 && frame[0] !== UPPER_P ? 2 : 0;
    while (from < to && at < length && types[from] === frame[at]) {
      from++;
      at++;
    }
    if (from === to && at === length) return true;
    from = to + 1;
  }
  return false;
}

function hexValue(byte: number): number {
  if (byte >= ZERO && byte <= NINE) return byte - ZERO;
  return (byte | CASE_BIT) >= LOWER_A && (byte | CASE_BIT) <= LOWER_F ? (byte | CASE_BIT) - LOWER_A + 10 : -1;
}

/** Scans for a sentence, which ends at the second digit of its checksum. */
export function scanNmea(state: NmeaState, ring: Ring): number {
  if (!ring.length) return MORE;
  const buffer = ring.buffer;
  const frame = state.frame;
  const limit = frame.length;
  const end = spanEnd(ring);
  let at = ring.start;
  let filled = state.filled;
  let step = state.phase & STEP;
  let lead = state.phase & ENCAPSULATED;
  let sum = state.phase >> 4;
  let result = MORE;
  let byte: number;
  while (at < end && result === MORE) {
    if (step === BODY) {
      // Most bytes pass through these two loops alone, four at a time where they can.
      const shift = filled - at;
      const stop = end < limit - shift ? end : limit - shift;
      const words = state.words;
      if (words && words.source === buffer) {
        const { from, to } = words;
        // A byte below 0x2b borrows, and one above 0x7e has or gains its top bit.
        for (
          let word;
          at + 3 < stop && !((((word = from.getInt32(at)) - 0x2b2b2b2b) | (word + 0x01010101)) & TOP_BITS);
          at += 4
        ) {
          to.setInt32(shift + at, word);
          sum ^= word;
        }
        sum ^= sum >> 16;
        sum = (sum ^ (sum >> 8)) & 0xff;
      }
      while (at < stop && (byte = buffer[at]) > STAR && byte < DEL) sum ^= frame[shift + at++] = byte;
      filled = shift + at;
      if (at === end) break;
    }
    byte = buffer[at++];
    if (byte === DOLLAR || byte === BANG) {
      if (step > ADDRESS) result = MALFORMED;
      step = state.types.length ? ADDRESS : BODY;
      lead = byte === BANG ? ENCAPSULATED : 0;
      filled = sum = 0;
    } else if (step < ADDRESS) step = 0;
    else if (step >= FIRST_DIGIT) {
      const digit = hexValue(byte);
      if (digit < 0) result = MALFORMED;
      else if (step === SECOND_DIGIT) result = sum === digit ? filled : BAD_CHECKSUM;
      else sum ^= digit << 4;
      step = result === MORE ? SECOND_DIGIT : result > 0 ? READY : 0;
    } else {
      const isBareEnd = (byte === CR || byte === LF) && state.checksumOptional;
      if (step === ADDRESS && (byte === COMMA || byte === STAR || isBareEnd))
        step = isWanted(state.types, frame, filled) ? BODY : 0;
      if (step === 0) continue;
      if (byte === STAR && filled) step = FIRST_DIGIT;
      else if (isBareEnd && filled) {
        at--;
        result = filled;
        step = READY;
      } else {
        const printable = isSentenceByte(byte);
        if (printable && filled < limit) sum ^= frame[filled++] = byte;
        else {
          if (step === BODY) result = printable ? TOO_LONG : MALFORMED;
          step = 0;
        }
      }
    }
  }
  state.filled = filled;
  state.phase = step | lead | (step === READY ? 0 : sum << 4);
  consumeTo(ring, at);
  return result;
}
