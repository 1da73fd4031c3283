import {
  checkRange,
  inFront,
  putFixed,
  putHex,
  putHexBytes,
  putInteger,
  writeFixedFront,
  writeHexBytesFront,
  writeHexFront,
  writeIntegerFront,
} from "#kernels";
import { SPACE, ZERO } from "../../../kernels/ascii.js";
import { checkInteger } from "../check.js";
import type { IoError } from "../errors/error.js";
import { MAX_EXACT } from "../limits.js";
import type { Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";
import { type AnySink, writePart } from "../transfer/exact.js";
import { putTo, sendBlock } from "./put.js";

const MAX_WIDTH = 255;
const MAX_DECIMALS = 15;

/** Pads with zeros. Unlike a string literal in a preloaded module, a constant is not copied at each use. */
export const PAD_ZERO = "0";
/** Pads with spaces. */
export const PAD_SPACE = " ";

function writeAnyInteger(
  sink: AnySink,
  value: number,
  width: number = 0,
  pad: string = PAD_ZERO,
): number | IoError {
  checkInteger("value", value, -MAX_EXACT, MAX_EXACT);
  checkInteger("width", width, 0, MAX_WIDTH);
  if (pad !== PAD_ZERO && pad !== PAD_SPACE) throw new Error('pad must be "0" or " ", not ' + pad);
  return putTo(sink, putInteger, value, width, pad === PAD_ZERO ? ZERO : SPACE);
}

function writeAnyHex(sink: AnySink, value: number, width: number = 0, upperCase?: boolean): number | IoError {
  checkInteger("value", value, 0, MAX_EXACT);
  checkInteger("width", width, 0, MAX_WIDTH);
  return putTo(sink, putHex, value, width, !!upperCase);
}

function writeLongHex(
  sink: AnySink,
  block: Uint8Array,
  length: number,
  buf: Uint8Array,
  offset: number,
): number | IoError {
  let moved: number | IoError = 0;
  while (typeof moved === "number" && moved < length) {
    const digits = Math.min(length - moved, block.length);
    putHexBytes(block, 0, digits, buf, offset + moved / 2, digits / 2);
    moved = writePart(sink, block, 0, digits, moved);
  }
  return moved;
}

function writeAnyHexBytes(
  sink: AnySink,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  return putTo(sink, putHexBytes, buf, offset, length, writeLongHex);
}

function writeAnyFixed(sink: AnySink, value: number, decimals: number): number | IoError {
  checkInteger("decimals", decimals, 0, MAX_DECIMALS);
  if (typeof value !== "number") throw new Error("value must be a number, not " + value);
  return putTo(sink, putFixed, value, decimals, 1);
}

/**
 * Writes an integer of up to 53 bits in decimal, and returns how many bytes that was. It is padded on the left to
 * `width` bytes (at most 255), sign included, with `pad`: `PAD_ZERO` by default. On a ring-backed sink it is all or nothing.
 */
export const writeInteger = /* @__PURE__ */ inFront(writeIntegerFront, writeAnyInteger, sendBlock) as <
  S extends Write,
>(
  sink: WholeSink<S>,
  value: number,
  width?: number,
  pad?: "0" | " ",
) => number | WriteError<S>;

/**
 * Writes an integer from 0 to 2^53 - 1 in hexadecimal with no prefix, and returns how many bytes that was. Zeros pad
 * it to `width` digits (at most 255). On a ring-backed sink it is all or nothing.
 */
export const writeHex = /* @__PURE__ */ inFront(writeHexFront, writeAnyHex, sendBlock) as <S extends Write>(
  sink: WholeSink<S>,
  value: number,
  width?: number,
  upperCase?: boolean,
) => number | WriteError<S>;

/** Writes two lower-case hexadecimal digits for each byte of the range. On a ring-backed sink it is all or nothing. */
export const writeHexBytes = /* @__PURE__ */ inFront(writeHexBytesFront, writeAnyHexBytes, sendBlock) as <
  S extends Write,
>(
  sink: WholeSink<S>,
  buf: Uint8Array,
  offset?: number,
  length?: number,
) => number | WriteError<S>;

/**
 * Writes `value` rounded to `decimals` places (0 to 15) as `toFixed` does, and returns how many bytes that was.
 * A value that rounds to zero has no sign. `NaN` and the infinities are written by name, and any other magnitude
 * of 2^53 or more gives `InvalidInput`. On a ring-backed sink it is all or nothing.
 */
export const writeFixed = /* @__PURE__ */ inFront(writeFixedFront, writeAnyFixed, sendBlock) as <
  S extends Write,
>(
  sink: WholeSink<S>,
  value: number,
  decimals: number,
) => number | WriteError<S>;
