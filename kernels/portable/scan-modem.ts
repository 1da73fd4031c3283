import { equalBytes, findByte } from "#bytes";
import { CR, DOUBLE_QUOTE, LF, NINE, SPACE, ZERO } from "../ascii.js";
import { MORE, type Ring, TOO_LONG } from "../contract.js";
import { fieldEnd, type Fields, skipSpaces } from "./at-fields.js";
import {
  AFTER_DATA,
  ANY_FIELD,
  ANY_REST,
  DATA_LENGTH,
  DATA_PIECE,
  ECHO_BYTES,
  END_OF_LIST,
  END_OF_WORD,
  IN_DATA,
  IN_ECHO,
  IN_LINE,
  IN_MORE_TEXT,
  IN_TEXT,
  LIST_SIZE,
  OTHER_LINE,
  UNENDED,
  WHOLE_LINE,
} from "./protocol-codes.js";
import { ringRead } from "./ring.js";
import { consumeTo } from "./scan.js";

/** Where the count of a header stops growing, so that it stays a small integer. */
const HUGE = 100000000;

/** What a modem has sent of a line, or of a piece of counted data. */
export interface ModemState extends Fields {
  filled: number;
  phase: number;
  /** The length of the finished line or piece. */
  end: number;
  /** How much counted data is to come. A header that matches sets it, and any other line makes it -1. */
  remaining: number;
  /** Whether the rest of this line is dropped, and the latest byte of it. */
  skipping: boolean;
  previous: number;
  /** LF, or CR for a modem that sends no LF. */
  readonly endByte: number;
  /** Not 0 at each ASCII byte that may end an `UNENDED` pattern. */
  readonly stops: Uint8Array;
  /** Lists of patterns, in the order in which they are tried. */
  readonly results: Uint8Array;
  first: Uint8Array;
  second: Uint8Array;
  /** The line whose echo is dropped, if `echoLength` is not 0. Its echo makes that 0. */
  echo: Uint8Array;
  echoLength: number;
}

/** Whether the pattern at `at` matches the first `end` bytes. If so, it sets where the fields lie, and `remaining`. */
function matches(state: ModemState, list: Uint8Array, at: number, end: number): boolean {
  const line = state.buffer;
  let from = -1;
  let to = end;
  let count = -1;
  let i = 0;
  for (let code = list[at]; code !== END_OF_WORD; code = list[++at]) {
    if (code === SPACE) i = skipSpaces(line, i, end);
    else if (code < ANY_REST) {
      if (i === end || line[i++] !== code) return false;
    } else {
      if (from < 0) from = i;
      i = skipSpaces(line, i, end);
      if (code === ANY_REST) i = end;
      else if (code === ANY_FIELD) i = fieldEnd(state, i, end, list[at + 1]);
      else if (code === DATA_LENGTH) {
        const first = i;
        for (count = 0; i < end && line[i] >= ZERO && line[i] <= NINE; i++)
          count = Math.min(count * 10 + line[i] - ZERO, HUGE);
        if (i === first) return false;
      }
      to = i;
    }
  }
  if (i < end) return false;
  state.from = from < 0 ? end : from;
  state.to = to;
  state.remaining = count;
  return true;
}

function search(state: ModemState, list: Uint8Array, kind: number, end: number): number {
  for (let index = 0, at = 0; list[at] !== END_OF_LIST; index++) {
    if (list[at] === kind && matches(state, list, at + 1, end)) return index;
    at = findByte(list, at, list.length - at, END_OF_WORD) + 1;
  }
  return -1;
}

function classify(state: ModemState, kind: number, end: number): number {
  let index = search(state, state.results, kind, end);
  if (index >= 0) return index;
  index = search(state, state.first, kind, end);
  if (index >= 0) return LIST_SIZE + index;
  index = search(state, state.second, kind, end);
  return index < 0 ? OTHER_LINE : 2 * LIST_SIZE + index;
}

/** Returns `MORE` for a line that is passed over. */
function endLine(state: ModemState): number {
  let end = state.filled;
  const skipped = state.skipping;
  const phase = state.phase;
  state.filled = 0;
  state.skipping = false;
  if (phase === IN_LINE) while (end && state.buffer[end - 1] <= SPACE) end--;
  else {
    if (end && state.endByte === LF) end--;
    state.phase = end || skipped ? IN_MORE_TEXT : IN_LINE;
  }
  if (skipped || (!end && phase !== IN_TEXT)) return MORE;
  state.from = 0;
  state.to = state.end = end;
  state.remaining = -1;
  return phase === IN_TEXT ? OTHER_LINE : classify(state, WHOLE_LINE, end);
}

function take(state: ModemState, byte: number): number {
  const { buffer: line, filled, phase, previous } = state;
  state.previous = byte;
  const mayEcho = byte === CR && filled && filled === state.echoLength && !state.skipping;
  if (mayEcho && phase !== IN_TEXT && equalBytes(line, 0, state.echo, 0, filled)) {
    state.filled = state.echoLength = 0;
    state.phase = IN_LINE;
    return MORE;
  }
  if (byte === state.endByte && (phase === IN_LINE || byte === CR || previous === CR)) return endLine(state);
  if (state.skipping || (phase === IN_LINE && byte <= SPACE && (!filled || filled === line.length)))
    return MORE;
  if (filled === line.length) {
    state.skipping = true;
    return TOO_LONG;
  }
  line[state.filled++] = byte;
  if (phase !== IN_LINE || !state.stops[byte]) return MORE;
  const found = classify(state, UNENDED, filled + 1);
  if (found === OTHER_LINE) return MORE;
  state.end = filled + 1;
  state.filled = 0;
  return found;
}

/**
 * Takes bytes from the ring up to the next thing to report, and returns its code; `MORE` means that the ring is empty.
 * Empty lines, the echo, and spaces and control bytes around a line are dropped. A text message's lines stay as they are.
 */
export function scanModem(state: ModemState, ring: Ring): number {
  while (ring.length) {
    if (state.phase === IN_ECHO) return ECHO_BYTES;
    if (state.phase === IN_DATA) {
      const room = state.buffer.length - state.filled;
      const count = ringRead(ring, state.buffer, state.filled, Math.min(room, state.remaining));
      state.filled += count;
      state.remaining -= count;
      if (state.remaining && count < room) return MORE;
      state.end = state.filled;
      state.filled = 0;
      return DATA_PIECE;
    }
    const byte = ring.buffer[ring.start];
    consumeTo(ring, ring.start + 1);
    if (state.phase === AFTER_DATA) {
      state.phase = IN_LINE;
      if (byte === DOUBLE_QUOTE) continue;
    }
    const result = take(state, byte);
    if (result !== MORE) return result;
  }
  return MORE;
}
