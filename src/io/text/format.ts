import { checkRange } from "#kernels";
import { LOWER_A, MINUS, POINT, SPACE, UPPER_A, ZERO } from "../../../kernels/ascii.js";
import { checkInteger } from "../check.js";
import type { IoError } from "../errors/error.js";
import { MAX_EXACT } from "../limits.js";
import { type AnySink, put, reserve } from "./put.js";
import { InvalidInput } from "../errors/stream-errors.js";
import { writeText } from "./text.js";
import type { AtomicWrite, Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";

const MAX_WIDTH = 255;
const MAX_DECIMALS = 15;
// A digit above 9, plus one of these, is its letter.
const LOWER_CASE = LOWER_A - 10;
const UPPER_CASE = UPPER_A - 10;

function countDigits(value: number, base: number): number {
  let count = 1;
  for (let limit = base; value >= limit; limit *= base) count++;
  return count;
}

/** The upper 26 bits of a double. */
function upperHalf(value: number): number {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** What rounding took from `a * b`, by Dekker's method. It tells a true half from a product that rounded to one. */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** Writes `value` as `count` digits, with leading zeros. */
function putDigits(
  sink: Write,
  value: number,
  count: number,
  base: number,
  letters: number,
  progress: number | IoError,
): number | IoError {
  let unit = 1;
  // `Math.pow` is not exact on Espruino.
  for (; unit * base <= value; count--) unit *= base;
  for (; count > 1; count--) progress = put(sink, ZERO, progress);
  for (; unit >= 1; unit /= base) {
    const digit = Math.floor(value / unit);
    value -= digit * unit;
    progress = put(sink, digit + (digit < 10 ? ZERO : letters), progress);
  }
  return progress;
}

/**
 * Writes an integer of up to 53 bits in decimal, and returns how many bytes that was. It is padded on the left to
 * `width` bytes (at most 255), sign included, with `pad`: "0" by default. On a ring-backed sink it is all or nothing.
 */
export function writeInteger<S extends Write>(
  sink: WholeSink<S>,
  value: number,
  width?: number,
  pad?: "0" | " ",
): number | WriteError<S>;
export function writeInteger(
  sink: AnySink,
  value: number,
  width: number = 0,
  pad: string = "0",
): number | IoError {
  checkInteger("value", value, -MAX_EXACT, MAX_EXACT);
  checkInteger("width", width, 0, MAX_WIDTH);
  if (pad !== "0" && pad !== " ") throw new Error('pad must be "0" or " ", not ' + pad);
  const magnitude = Math.abs(value);
  const length = countDigits(magnitude, 10) + (value < 0 ? 1 : 0);
  let left = Math.max(length, width);
  let progress = reserve(sink, left);
  if (pad === " ") for (; left > length; left--) progress = put(sink, SPACE, progress);
  if (value < 0) progress = put(sink, MINUS, progress);
  return putDigits(sink, magnitude, value < 0 ? left - 1 : left, 10, 0, progress);
}

/**
 * Writes an integer from 0 to 2^53 - 1 in hexadecimal with no prefix, and returns how many bytes that was. Zeros pad
 * it to `width` digits (at most 255). On a ring-backed sink it is all or nothing.
 */
export function writeHex<S extends Write>(
  sink: WholeSink<S>,
  value: number,
  width?: number,
  upperCase?: boolean,
): number | WriteError<S>;
export function writeHex(
  sink: AnySink,
  value: number,
  width: number = 0,
  upperCase?: boolean,
): number | IoError {
  checkInteger("value", value, 0, MAX_EXACT);
  checkInteger("width", width, 0, MAX_WIDTH);
  const count = Math.max(countDigits(value, 16), width);
  return putDigits(sink, value, count, 16, upperCase ? UPPER_CASE : LOWER_CASE, reserve(sink, count));
}

/** Writes two lower-case hexadecimal digits for each byte of the range. On a ring-backed sink it is all or nothing. */
export function writeHexBytes<S extends Write>(
  sink: WholeSink<S>,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | WriteError<S>;
export function writeHexBytes(
  sink: AnySink,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | IoError {
  checkRange(buf, offset, length);
  let progress = reserve(sink, 2 * length);
  for (let i = 0; i < length && typeof progress === "number"; i++)
    progress = putDigits(sink, buf[offset + i], 2, 16, LOWER_CASE, progress);
  return progress;
}

/**
 * Writes `value` rounded to `decimals` places (0 to 15) as `toFixed` does, and returns how many bytes that was.
 * A value that rounds to zero has no sign. `NaN` and the infinities are written by name, and any other magnitude
 * of 2^53 or more gives `InvalidInput`. On a ring-backed sink it is all or nothing.
 */
export function writeFixed<S extends Write>(
  sink: WholeSink<S>,
  value: number,
  decimals: number,
): number | WriteError<S>;
export function writeFixed(sink: AnySink, value: number, decimals: number): number | IoError {
  checkInteger("decimals", decimals, 0, MAX_DECIMALS);
  if (typeof value !== "number") throw new Error("value must be a number, not " + value);
  if (!isFinite(value))
    return writeText(sink as AtomicWrite, value > 0 ? "Infinity" : value < 0 ? "-Infinity" : "NaN");
  const magnitude = Math.abs(value);
  if (magnitude > MAX_EXACT) return InvalidInput;
  let scale = 1;
  for (let i = 0; i < decimals; i++) scale *= 10;
  // The parts are scaled apart, so that a large value loses no digit.
  let whole = Math.floor(magnitude);
  const rest = magnitude - whole;
  const scaled = rest * scale;
  let fraction = Math.floor(scaled);
  const excess = scaled - fraction;
  if (excess > 0.5 || (excess === 0.5 && productError(rest, scale) >= 0)) fraction++;
  if (fraction === scale) {
    whole++;
    fraction = 0;
  }
  const negative = value < 0 && whole + fraction > 0;
  const digits = countDigits(whole, 10);
  let progress = reserve(sink, (negative ? 1 : 0) + digits + (decimals && decimals + 1));
  if (negative) progress = put(sink, MINUS, progress);
  progress = putDigits(sink, whole, digits, 10, 0, progress);
  return decimals ? putDigits(sink, fraction, decimals, 10, 0, put(sink, POINT, progress)) : progress;
}
