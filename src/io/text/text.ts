import type { IoError } from "../errors/error.js";
import { writeAll } from "../transfer/exact.js";
import { type AnySink, put, reserve } from "./put.js";
import type { AtomicWrite, Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";

const REPLACEMENT = 0xfffd;
// On XS, `text.charCodeAt(i)` and `text.length` box the string, but a call through this does not.
const codeAt = "".charCodeAt;
// Espruino's strings hold bytes, and its source text is UTF-8 already.
const STRINGS_ARE_BYTES = /* @__PURE__ */ codeAt.call(/* @__PURE__ */ String.fromCharCode(256), 0) !== 256;

/** The character at `index`: NaN past the end, and -1 for the second half of a surrogate pair. */
function pointAt(text: string, index: number): number {
  const code = codeAt.call(text, index);
  if (!(code >= 0xd800 && code <= 0xdfff)) return code;
  if (code >= 0xdc00) return index && codeAt.call(text, index - 1) >> 10 === 0x36 ? -1 : REPLACEMENT;
  const low = codeAt.call(text, index + 1);
  return low >> 10 === 0x37 ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : REPLACEMENT;
}

function sizeOf(point: number): number {
  return point < 0 ? 0 : point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** The bytes of an Espruino string. The engine frees them as soon as they are written. @allocates */
function storedBytes(text: string): Uint8Array {
  // `concat` drops the mark that makes some builds count characters instead of bytes.
  const raw = "".concat(text);
  const bytes = new Uint8Array(raw.length);
  bytes.set(raw as unknown as ArrayLike<number>);
  return bytes;
}

/** Returns how many bytes `writeText` would write. */
export function textLength(text: string): number {
  if (typeof text !== "string") throw new Error("text must be a string, not " + text);
  if (STRINGS_ARE_BYTES) return storedBytes(text).length;
  let length = 0;
  for (let i = 0, point = pointAt(text, 0); point >= -1; point = pointAt(text, ++i)) length += sizeOf(point);
  return length;
}

/**
 * Writes `text` as UTF-8, and returns how many bytes that was. On a ring-backed sink it is all or nothing.
 * Half a surrogate pair becomes U+FFFD. On Espruino a string holds bytes, which are written as they are.
 */
export function writeText<S extends Write>(sink: WholeSink<S>, text: string): number | WriteError<S>;
export function writeText(sink: AnySink, text: string): number | IoError {
  if (STRINGS_ARE_BYTES && typeof text === "string") return writeAll(sink as AtomicWrite, storedBytes(text));
  const length = textLength(text);
  let progress = reserve(sink, length);
  for (let i = 0; typeof progress === "number" && progress < length; i++) {
    const point = pointAt(text, i);
    if (point >= 0x80) {
      let tail = sizeOf(point) - 1;
      progress = put(sink, ((0xff80 >> tail) & 0xff) | (point >> (6 * tail)), progress);
      while (tail--) progress = put(sink, 0x80 | ((point >> (6 * tail)) & 0x3f), progress);
    } else if (point >= 0) progress = put(sink, point, progress);
  }
  return progress;
}
