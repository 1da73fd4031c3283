// A console's work on each byte, word and argument.
import { copyBytes, equalBytes, findByte } from "#bytes";
import {
  BACKSLASH,
  CASE_BIT,
  CR,
  DEL,
  DOUBLE_QUOTE,
  HASH,
  LF,
  LOWER_X,
  MINUS,
  PLUS,
  SINGLE_QUOTE,
  SPACE,
  ZERO,
} from "../ascii.js";
import { MALFORMED, MORE, type Ring } from "../contract.js";
import { MAX_EXACT } from "./check.js";
import { parseDecimal, parseHex } from "./parse.js";
import {
  CHOICE,
  END_OF_LIST,
  END_OF_WORD,
  INSERTED,
  INTEGER,
  NO_KEY,
  RULE_SIZE,
  TEXT,
} from "./protocol-codes.js";
import { consumeTo } from "./scan.js";

/** Output that lies in `buffer` from `sent` up to `start`. */
export interface PendingOutput {
  start: number;
  buffer: Uint8Array;
  sent: number;
  /** The latest byte that was passed on. */
  lastSent: number;
  readonly isTerminal: boolean;
}

/** A line that is being typed. */
export interface TypedLine {
  length: number;
  cursor: number;
  /** The bytes so far of a UTF-8 character, the first one highest, and how many more it has. */
  partial: number;
  missing: number;
  afterReturn: boolean;
  readonly line: Uint8Array;
  /** On a terminal, it must have room for the rest of the line. */
  readonly output: PendingOutput;
  tooLong: boolean;
  /** A byte that was no part of a printable character, or -1. */
  badByte: number;
}

const BYTE_ORDER_MARK = 0xefbbbf;

/** The second byte's range rules out C1 controls, overlong forms, surrogates and values past U+10FFFF. */
function continues(partial: number, byte: number): boolean {
  const min = partial === 0xc2 || partial === 0xe0 ? 0xa0 : partial === 0xf0 ? 0x90 : 0x80;
  const max = partial === 0xed ? 0x9f : partial === 0xf4 ? 0x8f : 0xbf;
  return byte >= min && byte <= max;
}

/** Inserts the bytes of `before` and then `last`. Returns whether that was in mid-line, where it echoes nothing. */
function insert(state: TypedLine, before: number, last: number): boolean {
  const { line, cursor, length, output } = state;
  const count = !before ? 1 : before <= 0xff ? 2 : before <= 0xffff ? 3 : 4;
  if (length + count > line.length) {
    state.tooLong = true;
    return false;
  }
  if (cursor < length) copyBytes(line, cursor + count, line, cursor, length - cursor);
  for (let i = 0; i < count; i++) {
    line[cursor + i] = i < count - 1 ? (before >> (8 * (count - 2 - i))) & 0xff : last;
    if (output.isTerminal && cursor === length) output.buffer[output.start++] = line[cursor + i];
  }
  state.length += count;
  state.cursor += count;
  return cursor < length;
}

/**
 * Moves printable UTF-8 from the ring to the cursor, and echoes it on a terminal. Returns the control byte that it
 * stopped after, with LF for every line end; `INSERTED` after a character in mid-line; or `MORE` if the ring is empty.
 */
export function takeTyping(state: TypedLine, ring: Ring): number {
  while (ring.length) {
    const byte = ring.buffer[ring.start];
    const secondOfPair = state.afterReturn && byte === LF;
    consumeTo(ring, ring.start + 1);
    state.afterReturn = byte === CR;
    let partial = state.partial;
    if (partial && continues(partial, byte)) {
      state.partial = --state.missing ? (partial << 8) | byte : 0;
      if (!state.missing && partial * 256 + byte !== BYTE_ORDER_MARK && insert(state, partial, byte))
        return INSERTED;
      continue;
    }
    if (partial) {
      while (partial > 0xff) partial >>= 8;
      state.badByte = partial;
      state.partial = state.missing = 0;
    }
    if (secondOfPair) continue;
    if (byte < SPACE || byte === DEL) return byte === CR ? LF : byte;
    if (byte < DEL) {
      if (insert(state, 0, byte)) return INSERTED;
    } else if (byte < 0xc2 || byte > 0xf4) state.badByte = byte;
    else {
      state.partial = byte;
      state.missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    }
  }
  return MORE;
}

/** Moves what fits to the ring, for a terminal with CRLF in place of LF. Returns whether that has emptied the output. */
export function queueOutput(output: PendingOutput, ring: Ring): boolean {
  const { buffer, start: end } = output;
  const size = ring.buffer.length;
  if (!ring.length) ring.start = 0;
  while (output.sent < end) {
    const at = output.sent;
    const to = (ring.start + ring.length) % size;
    let count = Math.min(end - at, size - ring.length, size - to);
    if (!count) return false;
    if (output.isTerminal && buffer[at] === LF && output.lastSent !== CR) {
      ring.buffer[to] = output.lastSent = CR;
      ring.length++;
      continue;
    }
    const lineEnd = output.isTerminal ? findByte(buffer, at + 1, count - 1, LF) : -1;
    if (lineEnd >= 0) count = lineEnd - at;
    copyBytes(ring.buffer, to, buffer, at, count);
    ring.length += count;
    output.sent += count;
    output.lastSent = buffer[at + count - 1];
  }
  output.start = output.sent = 0;
  return true;
}

/** What `echoTyping` needs of a `Uart`. */
export interface TypingPort {
  readonly receiveRing: Ring & { readonly whenEmpty: unknown };
  readonly transmitRing: Ring;
  /** The receive ring's `whenEmpty` while it merely waits for bytes. */
  readonly waiting: unknown;
  flush(): unknown;
}

/** Does `takeTyping`, and sends the echo if that gave `MORE`. Returns its result, or `NO_KEY` if there is more to do. */
export function echoTyping(state: TypedLine, uart: TypingPort): number {
  const key = takeTyping(state, uart.receiveRing);
  if (key !== MORE) return key;
  if (uart.receiveRing.whenEmpty !== uart.waiting) return NO_KEY;
  return state.output.start && (!queueOutput(state.output, uart.transmitRing) || uart.flush())
    ? NO_KEY
    : MORE;
}

/** A line's words, which lie in `buffer` without their quotes and one space apart. */
export interface LineWords {
  /** How many words there are, and how many of them follow the command's name. */
  total: number;
  count: number;
  /** How much of `buffer` they fill. */
  end: number;
  /** At least as long as the line. */
  readonly buffer: Uint8Array;
  /** Where each word ends. Words that have no place here are only counted. */
  readonly ends: Uint16Array;
  /** The value of each argument. It is as long as `ends`. */
  readonly values: Float64Array;
  /** The index of the command that they name, or -1, and that of the first argument that breaks its rule, or -1. */
  command: number;
  wrong: number;
}

/** A table of commands. */
export interface Grammar {
  readonly names: Uint8Array;
  /**
   * Three numbers for each command: the index of its first parameter's rule, how many arguments it needs, and how many
   * it takes. Then a rule for each parameter: a type, and the limits of a value or of a text's length, or first where a
   * list begins in `choices`.
   */
  readonly rules: Float64Array;
  readonly choices: Uint8Array;
}

/** Returns false if a quote is left open. A line that begins with `#` has no words. */
function splitWords(words: LineWords, line: Uint8Array, length: number): boolean {
  const { buffer, ends } = words;
  let quote = 0;
  let inWord = false;
  let total = 0;
  let end = 0;
  for (let at = 0; at < length; at++) {
    let byte = line[at];
    if (byte === SPACE && !quote) {
      inWord = false;
      continue;
    }
    if (!inWord) {
      if (!total && byte === HASH) break;
      if (total++) buffer[end++] = SPACE;
      inWord = true;
    }
    if (quote && byte === quote) quote = 0;
    else if (!quote && (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE)) quote = byte;
    else {
      const next = at + 1 < length ? line[at + 1] : 0;
      if (quote === DOUBLE_QUOTE && byte === BACKSLASH && (next === quote || next === byte))
        byte = line[++at];
      buffer[end++] = byte;
    }
    if (total <= ends.length) ends[total - 1] = end;
  }
  words.count = words.total = total;
  words.end = end;
  return !quote;
}

/** The index of the range's bytes among the words of the list that begins at `at`, or -1. */
function indexIn(list: Uint8Array, at: number, buf: Uint8Array, offset: number, length: number): number {
  for (let index = 0; list[at] !== END_OF_LIST; index++) {
    const end = findByte(list, at, list.length - at, END_OF_WORD);
    if (end - at === length && equalBytes(list, at, buf, offset, length)) return index;
    at = end + 1;
  }
  return -1;
}

/** Returns the index of the longest of the `names` that the line begins with, and sets `count`. Otherwise -1. */
function findCommand(words: LineWords, names: Uint8Array): number {
  const { buffer, ends } = words;
  let found = -1;
  for (let word = 0, start = 0; word < words.total && word < ends.length; start = ends[word++] + 1) {
    // A quoted space parts no name.
    if (findByte(buffer, start, ends[word] - start, SPACE) >= 0) break;
    const index = indexIn(names, 0, buffer, 0, ends[word]);
    if (index < 0) continue;
    found = index;
    words.count = words.total - word - 1;
  }
  return found;
}

/** A decimal or `0x` hexadecimal number with an optional sign, or NaN. Beyond 53 bits it is NaN too. */
function parseNumber(buf: Uint8Array, offset: number, length: number): number {
  const at = buf[offset] === MINUS || buf[offset] === PLUS ? offset + 1 : offset;
  const digits = offset + length - at - 2;
  if (digits > 0 && buf[at] === ZERO && (buf[at + 1] | CASE_BIT) === LOWER_X)
    return buf[offset] === MINUS ? 0 - parseHex(buf, at + 2, digits) : parseHex(buf, at + 2, digits);
  const value = parseDecimal(buf, offset, length);
  return Math.abs(value) <= MAX_EXACT ? value : NaN;
}

/** Sets the value of each argument, and returns the index of the first that breaks its rule, or -1. */
function readArguments(words: LineWords, { rules, choices }: Grammar, first: number): number {
  const { buffer, ends } = words;
  for (let i = 0, word = words.total - words.count; i < words.count; i++, word++) {
    const offset = ends[word - 1] + 1;
    const length = ends[word] - offset;
    const type = rules[RULE_SIZE * (first + i)];
    const min = rules[RULE_SIZE * (first + i) + 1];
    if (type === CHOICE) {
      const index = indexIn(choices, min, buffer, offset, length);
      if (index < 0) return i;
      words.values[i] = index;
      continue;
    }
    const value = type === TEXT ? length : parseNumber(buffer, offset, length);
    if (!(value >= min && value <= rules[RULE_SIZE * (first + i) + 2]) || (type === INTEGER && value % 1))
      return i;
    words.values[i] = type === TEXT ? NaN : value;
  }
  return -1;
}

/**
 * Splits the first `length` bytes into words, and finds their command. Returns its index if the arguments are right,
 * `MALFORMED` if a quote is left open, and otherwise `MORE`.
 */
export function matchCommand(words: LineWords, grammar: Grammar, line: Uint8Array, length: number): number {
  words.command = words.wrong = -1;
  if (!splitWords(words, line, length)) return MALFORMED;
  const { rules } = grammar;
  const at = RULE_SIZE * (words.command = findCommand(words, grammar.names));
  if (at < 0 || words.count < rules[at + 1] || words.count > rules[at + 2]) return MORE;
  words.wrong = readArguments(words, grammar, rules[at]);
  return words.wrong < 0 ? words.command : MORE;
}

/** Calls `target`'s `method`, and returns what it throws. Each `try` on XS takes memory from the C heap, and the C kernel does not. */
export function catchThrown(target: object, method: () => unknown): unknown {
  try {
    method.call(target);
    return undefined;
  } catch (error) {
    return error;
  }
}
