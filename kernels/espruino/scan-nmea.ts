import { ADDRESS, BODY, ENCAPSULATED, type NmeaState, READY } from "../portable/nmea-phase.js";
import { BAD_CHECKSUM, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { xorText } from "./bytes.js";

interface TextState extends NmeaState {
  /** What to scan again before new bytes: an unfinished sentence (BODY), or what may begin one (ADDRESS). @internal */
  held?: string;
}

/** Matches the start of a wanted sentence, up to the end of its address, in `length` characters at most. */
type Opening = RegExp & { length: number };

/** Espruino's patterns have neither groups of alternatives nor `?`, so each form is written out. */
export function prepareNmea(state: NmeaState, list: string): void {
  const names = list.split(",").slice(0, -1);
  const forms = names.map((name) => {
    const end = name.replace(/(\W)/g, "\\$1") + "[,*]";
    // Three letters also match after a talker: two printable characters, not `!$*,`, of which P cannot be the first.
    return name.length === 3 ? end + '|[$!][ "#%-)+./0-OQ-~-][ "#%-)+./0-~-]' + end : end;
  });
  const opening = new RegExp("[$!]" + forms.join("|[$!]")) as Opening;
  opening.length = list.length + 3;
  // Only `scanNmea` looks into a filter.
  state.types = opening as unknown as Uint8Array;
}

/** Judges the sentence that `text` begins with. It leaves in `held` what follows it, or all of it if it is unfinished. */
function scanSentence(state: TextState, text: string): number {
  const stop = /[^ "#%-)+-~]/.exec(text.substr(1));
  const length = stop ? stop.index : text.length - 1;
  const body = text.substr(1, length);
  const digits = text.substr(length + 2, 2);
  state.phase = 0;
  state.held = text.substr(length + 1);
  if (length > state.frame.length) return TOO_LONG;
  if (stop && (stop[0] !== "*" || !length || /[^\dA-Fa-f]/.test(digits))) return MALFORMED;
  if (digits.length < 2) {
    state.phase = BODY;
    state.held = text;
    return MORE;
  }
  state.held = text.substr(length + 4);
  if (xorText(body) !== parseInt(digits, 16)) return BAD_CHECKSUM;
  state.frame.set(body);
  state.phase = text[0] === "!" ? READY + ENCAPSULATED : READY;
  return (state.filled = length);
}

export function scanNmea(state: TextState, ring: Ring): number {
  // Most chunks hold nothing that is wanted. That path calls no function of ours, so `spanText` is written out.
  const buffer = ring.buffer;
  let count = Math.min(ring.length, buffer.length - ring.start, 256);
  const text =
    (state.phase > SKIPPING ? state.held : "") +
    E.toString(buffer.buffer).substr(buffer.byteOffset + ring.start, count);
  const match = (state.types as unknown as Opening).exec(text);
  let result = MORE;
  if (match) {
    result = /* @__NOINLINE__ */ scanSentence(state, text.substr(match.index));
    if (result !== MORE) {
      count = Math.max(0, count - state.held!.length);
      state.held = "";
    }
  } else {
    state.phase = ADDRESS;
    state.held = text.slice(-state.types.length);
  }
  ring.length -= count;
  ring.start = (ring.start + count) % buffer.length;
  return result;
}
