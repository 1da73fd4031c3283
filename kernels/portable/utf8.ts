// Strings as UTF-8. Half a surrogate pair becomes U+FFFD.
import { checkRange } from "./bytes.js";

const FIRST_WIDE = 0x80;
const REPLACEMENT = 0xfffd;
const LONGEST_CHARACTER = 4;

/** On XS, `text.charCodeAt(i)` and `text.length` box the string, but `codeAt.call(text, i)` does not. */
export const codeAt: (this: string, index: number) => number = "".charCodeAt;

function checkText(text: string): void {
  if (typeof text !== "string") throw new Error("text must be a string, not " + text);
}

/** The character whose `code` lies at `index`, or -1 for the second half of a surrogate pair. */
function pointOf(code: number, text: string, index: number): number {
  if (code < 0xd800 || code > 0xdfff) return code;
  if (code >= 0xdc00) return index && codeAt.call(text, index - 1) >> 10 === 0x36 ? -1 : REPLACEMENT;
  const low = codeAt.call(text, index + 1);
  return low >> 10 === 0x37 ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : REPLACEMENT;
}

/** How many bytes a character beyond ASCII takes. */
function sizeOf(point: number): number {
  return point < 0 ? 0 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** Byte `index` of such a character's `size`. */
function byteOf(point: number, size: number, index: number): number {
  const bits = point >> (6 * (size - 1 - index));
  return index ? 0x80 | (bits & 0x3f) : ((0xff00 >> size) & 0xff) | bits;
}

/** Returns the offset after the character. */
function putWide(buf: Uint8Array, offset: number, point: number): number {
  const size = sizeOf(point);
  for (let i = 0; i < size; i++) buf[offset++] = byteOf(point, size, i);
  return offset;
}

/** Returns how many bytes `writeText` would write. */
export function textLength(text: string): number {
  checkText(text);
  let length = 0;
  for (let i = 0, code; (code = codeAt.call(text, i)) >= 0; i++)
    length += code < FIRST_WIDE ? 1 : sizeOf(pointOf(code, text, i));
  return length;
}

/** Returns the length of the text, and writes it only if that is at most `room`. */
export function putText(buf: Uint8Array, offset: number, room: number, text: string): number {
  checkRange(buf, offset, room);
  const length = textLength(text);
  if (length <= room)
    for (let i = 0, end = offset + length; offset < end; i++) {
      const code = codeAt.call(text, i);
      if (code < FIRST_WIDE) buf[offset++] = code;
      else offset = putWide(buf, offset, pointOf(code, text, i));
    }
  return length;
}

/**
 * Puts the next part of a long text at `block[1]`, and its length in `block[0]`. The block has 5 to 256 bytes.
 * `position` is 0 at first, and then what the last call returned.
 */
export function putTextPart(block: Uint8Array, text: string, position: number): number {
  let at = 1;
  const last = block.length - LONGEST_CHARACTER;
  for (let code; at <= last && (code = codeAt.call(text, position)) >= 0; position++)
    if (code < FIRST_WIDE) block[at++] = code;
    else at = putWide(block, at, pointOf(code, text, position));
  block[0] = at - 1;
  return position;
}

/** The length of `text` if the range begins with it, or else -1. */
function matchText(buf: Uint8Array, offset: number, length: number, text: string): number {
  checkRange(buf, offset, length);
  checkText(text);
  let at = offset;
  for (let i = 0, code; (code = codeAt.call(text, i)) >= 0; i++)
    if (code < FIRST_WIDE) {
      if (buf[at++] !== code) return -1;
    } else {
      const point = pointOf(code, text, i);
      for (let k = 0, size = sizeOf(point); k < size; k++)
        if (buf[at++] !== byteOf(point, size, k)) return -1;
    }
  return at - offset <= length ? at - offset : -1;
}

/** Whether the range holds just `text`, as UTF-8. */
export function equalsText(buf: Uint8Array, offset: number, length: number, text: string): boolean {
  return matchText(buf, offset, length, text) === length;
}

/** Whether the range begins with `text`, as UTF-8. */
export function startsWithText(buf: Uint8Array, offset: number, length: number, text: string): boolean {
  return matchText(buf, offset, length, text) >= 0;
}
