import { CASE_BIT, LOWER_A, MINUS, NINE, PLUS, POINT, ZERO } from "../ascii.js";
import { checkRange } from "./bytes.js";
import { MAX_EXACT } from "./check.js";
import { productError } from "./rounding.js";

const MAX_LENGTH = 255;
/** The largest power of ten that a number holds exactly. */
const EXACT_POWER = 1e22;

/** The value of digits and a point that are too many for one exact division. It works in two numbers, a sum and its error. */
function parseLong(buf: Uint8Array, at: number, end: number): number {
  let high = 0;
  let low = 0;
  let decimals = 0;
  for (; at < end; at++)
    if (buf[at] === POINT) decimals = end - at - 1;
    else {
      const product = high * 10;
      const rest = productError(high, 10) + low * 10 + (buf[at] - ZERO);
      high = product + rest;
      low = rest - (high - product);
    }
  while (decimals) {
    let divisor = 1;
    for (; decimals && divisor < EXACT_POWER; decimals--) divisor *= 10;
    const quotient = high / divisor;
    const rest = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
    high = quotient + rest;
    low = rest - (high - quotient);
  }
  return high;
}

/**
 * The value of a range such as `-12.50`: an optional sign, digits, and at most one point. Anything else, or more than
 * 255 bytes, gives NaN. Up to 30 significant digits, it is the nearest number to the text. It is never -0.
 */
export function parseDecimal(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  const end = offset + length;
  const negative = buf[offset] === MINUS;
  if (negative || buf[offset] === PLUS) offset++;
  let value = 0;
  let divisor = 0;
  for (let at = offset; at < end; at++) {
    const digit = buf[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      divisor *= 10;
    } else if (buf[at] === POINT && !divisor) divisor = 1;
    else return NaN;
  }
  if (end - offset <= (divisor ? 1 : 0) || length > MAX_LENGTH) return NaN;
  // One division of two exact numbers rounds correctly.
  if (value > MAX_EXACT || divisor > EXACT_POWER) value = parseLong(buf, offset, end);
  else if (divisor) value /= divisor;
  return negative ? 0 - value : value;
}

/** The value of a range of hexadecimal digits in either case, with no prefix. Anything else, or more than 53 bits, gives NaN. */
export function parseHex(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  let value = 0;
  for (const end = offset + length; offset < end; offset++) {
    const byte = buf[offset];
    const letter = (byte | CASE_BIT) - LOWER_A;
    if (byte >= ZERO && byte <= NINE) value = value * 16 + (byte - ZERO);
    else if (letter >= 0 && letter < 6) value = value * 16 + (letter + 10);
    else return NaN;
  }
  return length && value <= MAX_EXACT ? value : NaN;
}
