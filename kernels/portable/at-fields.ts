// The fields of a modem's lines, and of commands.
import { copyBytes } from "#bytes";
import { BACKSLASH, CLOSE_PAREN, COMMA, DEL, DOUBLE_QUOTE, OPEN_PAREN, SEMICOLON, SPACE } from "../ascii.js";
import { checkRange } from "./bytes.js";
import { putHex } from "./format.js";
import { parseHex } from "./parse.js";
import { BACKSLASH_ESCAPES, BARE_WORD, HEX_ESCAPES } from "./protocol-codes.js";

/** Comma-separated fields, which lie in `buffer` from `from` to `to`. */
export interface Fields {
  readonly buffer: Uint8Array;
  from: number;
  to: number;
  /** Where the content of the latest field to be found begins. */
  fieldStart: number;
  /** One of the `_ESCAPES`. */
  readonly escapes: number;
}

export function skipSpaces(buf: Uint8Array, at: number, end: number): number {
  while (at < end && buf[at] === SPACE) at++;
  return at;
}

/**
 * Where the field at `at` ends: at a comma or `stop` outside quotes and parentheses, or at `end`. Many modems do not
 * escape a quote in a text, so only one at the field's end closes it.
 */
export function fieldEnd(fields: Fields, at: number, end: number, stop: number): number {
  const buf = fields.buffer;
  let depth = 0;
  let quoted = false;
  for (let opens = true; at < end; at++) {
    const byte = buf[at];
    if (quoted) {
      if (byte === BACKSLASH && fields.escapes === BACKSLASH_ESCAPES) at++;
      else if (byte === DOUBLE_QUOTE) {
        const next = at + 1 < end ? buf[at + 1] : COMMA;
        quoted = next !== COMMA && next !== stop && !(depth && next === CLOSE_PAREN);
      }
    } else if (!depth && (byte === COMMA || byte === stop)) return at;
    else if (opens && byte === DOUBLE_QUOTE) quoted = true;
    else if (opens && byte === OPEN_PAREN) depth++;
    else if (depth && byte === CLOSE_PAREN) depth--;
    opens = !quoted && (byte === COMMA || (opens && (byte === SPACE || byte === OPEN_PAREN)));
  }
  return end;
}

/**
 * Sets `fieldStart`, and returns the length of a field without its outer spaces, quotes or parentheses. If there is
 * no such field, it returns -1 less the number that there are.
 */
export function findAtField(fields: Fields, index: number): number {
  if ((index | 0) !== index || index < 0) throw new Error("a field's index must be a whole number from 0 up");
  const { buffer: buf, to } = fields;
  let at = skipSpaces(buf, fields.from, to);
  if (at === to) return -1;
  let end = fieldEnd(fields, at, to, COMMA);
  for (let count = 1; count <= index; count++) {
    if (end === to) return -1 - count;
    at = skipSpaces(buf, end + 1, to);
    end = fieldEnd(fields, at, to, COMMA);
  }
  while (end > at && buf[end - 1] === SPACE) end--;
  const closer = buf[at] === DOUBLE_QUOTE ? DOUBLE_QUOTE : buf[at] === OPEN_PAREN ? CLOSE_PAREN : -1;
  const wrapped = end - at > 1 && buf[end - 1] === closer ? 1 : 0;
  fields.fieldStart = at + wrapped;
  return end - at - 2 * wrapped;
}

/** How many bytes stand for `byte` in a command, or 0 if nothing can. */
function escapedSize(byte: number, style: number): number {
  const isControl = byte < SPACE || byte === DEL;
  const isQuoting = byte === DOUBLE_QUOTE || byte === BACKSLASH;
  if (style === HEX_ESCAPES) return isControl || isQuoting ? 3 : 1;
  if (isControl) return 0;
  if (style === BACKSLASH_ESCAPES) return isQuoting || byte === COMMA ? 2 : 1;
  return isQuoting || (style === BARE_WORD && (byte === COMMA || byte === SEMICOLON)) ? 0 : 1;
}

/**
 * Turns the range's text into one argument, in place, if that takes at most `room` bytes. Returns how many it takes,
 * or -1 if the text has a byte that the style cannot protect.
 */
export function quoteArgument(
  buf: Uint8Array,
  offset: number,
  length: number,
  room: number,
  style: number,
): number {
  checkRange(buf, offset, length);
  checkRange(buf, offset, room);
  let needed = style === BARE_WORD ? 0 : 2;
  for (let at = offset; at < offset + length; at++) {
    const size = escapedSize(buf[at], style);
    if (!size) return -1;
    needed += size;
  }
  if (needed > room || style === BARE_WORD) return needed;
  let to = offset + needed - 1;
  if (needed === length + 2) copyBytes(buf, offset + 1, buf, offset, length);
  else
    for (let at = offset + length - 1; at >= offset; at--) {
      const byte = buf[at];
      const size = escapedSize(byte, style);
      buf[to - 1] = byte;
      to -= size;
      if (size > 1) buf[to] = BACKSLASH;
      if (size > 2) putHex(buf, to + 1, 2, byte, 2, true);
    }
  buf[offset] = buf[offset + needed - 1] = DOUBLE_QUOTE;
  return needed;
}

/**
 * Copies a field that has been found to the range, as bytes: from hexadecimal if `isHex`, or else without its escapes.
 * Returns how many bytes it has, of which only those that fit are stored, or -1 if it is not hexadecimal.
 */
export function decodeAtField(
  fields: Fields,
  fieldLength: number,
  isHex: boolean,
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const { buffer: source, escapes } = fields;
  const end = fields.fieldStart + fieldLength;
  checkRange(source, fields.fieldStart, fieldLength);
  checkRange(buf, offset, length);
  let count = 0;
  for (let at = fields.fieldStart; at < end; count++) {
    let byte = source[at++];
    if (isHex) {
      byte = at < end ? parseHex(source, at++ - 1, 2) : NaN;
      if (!(byte >= 0)) return -1;
    } else if (byte === BACKSLASH && escapes === BACKSLASH_ESCAPES && at < end) byte = source[at++];
    else if (byte === BACKSLASH && escapes === HEX_ESCAPES && at + 1 < end && parseHex(source, at, 2) >= 0)
      byte = parseHex(source, (at += 2) - 2, 2);
    if (count < length) buf[offset + count] = byte;
  }
  return count;
}
