// Numbers as text. Each `put` returns the length of the text, and writes it only if that is at most `room`.
import { LOWER_A, MINUS, POINT, SPACE, UPPER_A, ZERO } from "../ascii.js";
import { checkRange } from "./bytes.js";
import { MAX_EXACT } from "./check.js";
import { productError } from "./rounding.js";
import { putText } from "./utf8.js";

// A digit above 9, plus one of these, is its letter.
const LOWER_CASE = LOWER_A - 10;
const UPPER_CASE = UPPER_A - 10;

function countDigits(value: number, base: number): number {
  let count = 1;
  for (let limit = base; value >= limit; limit *= base) count++;
  return count;
}

/** Fills the bytes from `from` to `end` with `value` and leading zeros. */
function putDigits(
  buf: Uint8Array,
  from: number,
  end: number,
  value: number,
  base: number,
  letters: number,
): void {
  while (end > from) {
    const digit = value % base;
    buf[--end] = digit + (digit < 10 ? ZERO : letters);
    value = (value - digit) / base;
  }
}

/** An integer of up to 53 bits, padded on the left to `width` bytes (at most 255) with `ZERO` or `SPACE`. */
export function putInteger(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  width: number,
  pad: number,
): number {
  checkRange(buf, offset, room);
  const magnitude = Math.abs(value);
  const needed = countDigits(magnitude, 10) + (value < 0 ? 1 : 0);
  const length = Math.max(needed, width);
  if (length > room) return length;
  const end = offset + length;
  if (pad === SPACE) while (end - offset > needed) buf[offset++] = SPACE;
  if (value < 0) buf[offset++] = MINUS;
  putDigits(buf, offset, end, magnitude, 10, 0);
  return length;
}

/** An integer from 0 to 2^53 - 1 in hexadecimal, padded with zeros to `width` digits (at most 255). */
export function putHex(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  width: number,
  upperCase: boolean,
): number {
  checkRange(buf, offset, room);
  const length = Math.max(countDigits(value, 16), width);
  if (length <= room) putDigits(buf, offset, offset + length, value, 16, upperCase ? UPPER_CASE : LOWER_CASE);
  return length;
}

/** Two lower-case digits for each of the `count` bytes at `source[from]`. */
export function putHexBytes(
  buf: Uint8Array,
  offset: number,
  room: number,
  source: Uint8Array,
  from: number,
  count: number,
): number {
  checkRange(buf, offset, room);
  checkRange(source, from, count);
  if (2 * count <= room)
    for (const end = from + count; from < end; from++) {
      const high = source[from] >> 4;
      const low = source[from] & 15;
      buf[offset++] = high + (high < 10 ? ZERO : LOWER_CASE);
      buf[offset++] = low + (low < 10 ? ZERO : LOWER_CASE);
    }
  return 2 * count;
}

/**
 * `value` rounded to 0 to 15 `decimals` as `toFixed` does, but with no sign on a zero. Zeros pad its whole part to
 * `wholeDigits` (at most 200). NaN and the infinities are named, and any other magnitude of 2^53 or more gives -1.
 */
export function putFixed(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  decimals: number,
  wholeDigits: number,
): number {
  if (!isFinite(value))
    return putText(buf, offset, room, value > 0 ? "Infinity" : value < 0 ? "-Infinity" : "NaN");
  checkRange(buf, offset, room);
  const magnitude = Math.abs(value);
  if (magnitude > MAX_EXACT) return -1;
  let scale = 1;
  for (let i = 0; i < decimals; i++) scale *= 10;
  // The parts are scaled apart, so that a large value loses no digit.
  let whole = Math.floor(magnitude);
  const rest = magnitude - whole;
  const scaled = rest * scale;
  let fraction = Math.floor(scaled);
  const excess = scaled - fraction;
  // The error tells a true half from a product that rounded to one.
  if (excess > 0.5 || (excess === 0.5 && productError(rest, scale) >= 0)) fraction++;
  if (fraction === scale) {
    whole++;
    fraction = 0;
  }
  const sign = value < 0 && whole + fraction > 0 ? 1 : 0;
  const point = offset + sign + Math.max(countDigits(whole, 10), wholeDigits);
  const end = decimals ? point + 1 + decimals : point;
  if (end - offset <= room) {
    if (sign) buf[offset] = MINUS;
    putDigits(buf, offset + sign, point, whole, 10, 0);
    if (decimals) buf[point] = POINT;
    putDigits(buf, point + 1, end, fraction, 10, 0);
  }
  return end - offset;
}
