import { BAD_CHECKSUM, MALFORMED, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { ADDRESS, BODY, ENCAPSULATED, type NmeaState, READY } from "../portable/nmea-phase.js";
import { xorText } from "./bytes.js";
import type { GatedReader } from "./gate.js";
import { finder, openTextGate, scanText, type TextState, type Watch } from "./held-text.js";

/** `held` is an unfinished sentence in the phase BODY, and otherwise text in which one may begin. */
export interface SentenceState extends NmeaState, TextState {
  /** Matches a wanted sentence from its start to the end of its address. @internal */
  opening?: RegExp;
  /** Looks for the wanted names alone, which is several times as quick. @internal */
  nameWatch?: Watch;
  /** The latest sentence, and its fields once one has been asked for. @internal */
  sentence?: string | string[];
}

/** Cutting the text short costs as much as matching this many more characters a few times. */
const SEARCH_SLACK = 12;
/** What may lie before a name, as in `$GP`. */
const TALKER_AND_MARK = 3;

/** Espruino's patterns have neither groups of alternatives nor `?`, so each form is written out. */
export function prepareNmea(state: SentenceState, list: string): void {
  const names: string[] = [];
  const forms = list
    .split(",")
    .slice(0, -1)
    .map((name, index) => {
      const end =
        (names[index] = name.replace(/(\W)/g, "\\$1")) + (state.checksumOptional ? "[,*\r\n]" : "[,*]");
      // Three letters also match after a talker: two printable characters, not `!$*,`, of which P cannot be the first.
      return name.length === 3 ? end + '|[$!][ "#%-)+./0-OQ-~-][ "#%-)+./0-~-]' + end : end;
    });
  // No start of a wanted sentence is longer than this.
  const tail = list.length + TALKER_AND_MARK;
  state.opening = new RegExp("[$!]" + forms.join("|[$!]"));
  const untilEnd = { find: finder(/[*\r\n]/), limit: state.frame.length + 1 };
  const find = finder(new RegExp(names.join("|") || "[$!]"));
  state.nameWatch = { find, limit: tail + SEARCH_SLACK, tail, untilEnd, lead: list ? TALKER_AND_MARK : 0 };
}

function takeSentence(state: SentenceState): number {
  const match = state.opening!.exec(state.held!);
  state.phase = ADDRESS;
  if (!match) {
    state.held = state.held!.slice(-state.nameWatch!.tail!);
    return MORE;
  }
  const text = state.held!.slice(match.index + 1);
  const stop = /[^ "#%-)+-~]/.exec(text);
  const length = stop ? stop.index : text.length;
  const isChecked = text[length] === "*";
  const digits = isChecked ? text.substr(length + 1, 2) : "";
  const body = text.slice(0, length);
  const limit = state.frame.length;
  // The last digit keeps a space from passing.
  const isGood = isChecked
    ? digits[1] && +("0x" + digits + "1") === 16 * xorText(body) + 1
    : stop && state.checksumOptional && /[\r\n]/.test(stop[0]);
  if (!isGood || !length || length > limit) {
    state.held = text.slice(length);
    // An address that does not fit has not passed the filter.
    if (length > limit) return match[0][limit + 2] ? takeSentence(state) : TOO_LONG;
    if (stop && (!isChecked || !length || /[^\dA-Fa-f]/.test(digits))) return MALFORMED;
    if (digits[1]) return BAD_CHECKSUM;
    state.phase = BODY;
    state.held = match[0][0] + text;
    return MORE;
  }
  state.held = text.slice(isChecked ? length + 3 : length);
  state.frame.set((state.sentence = body));
  state.phase = match[0] < "$" ? READY + ENCAPSULATED : READY;
  return (state.filled = length);
}

export function scanNmea(state: SentenceState, ring: Ring): number {
  if (state.phase <= SKIPPING) {
    state.phase = ADDRESS;
    state.held = "";
  }
  return scanText(state, ring, takeSentence);
}

function watchSentence(state: SentenceState): Watch {
  // This frees the fields.
  state.sentence = "";
  return state.phase === BODY ? state.nameWatch!.untilEnd! : state.nameWatch!;
}

export function openNmeaGate(this: object): void {
  openTextGate(this as SentenceState & GatedReader, takeSentence, watchSentence);
}
