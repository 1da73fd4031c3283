import { COMMA, MINUS, PLUS, POINT, ZERO } from "../ascii.js";
import { findByte } from "./bytes.js";

/** Where the comma-separated field `index` begins among the first `length` bytes, or -1 if there are fewer fields. */
export function findField(buf: Uint8Array, length: number, index: number): number {
  let at = 0;
  for (; index > 0; index--) {
    at = findByte(buf, at, length - at, COMMA) + 1;
    if (!at) return -1;
  }
  return at;
}

/** The value of a range such as `-12.50`: an optional sign, digits, and at most one point. Anything else gives NaN. */
export function parseDecimal(buf: Uint8Array, offset: number, length: number): number {
  const end = offset + length;
  const negative = buf[offset] === MINUS;
  if (negative || buf[offset] === PLUS) offset++;
  let value = NaN;
  let divisor = 0;
  for (; offset < end; offset++) {
    const digit = buf[offset] - ZERO;
    if (digit >= 0 && digit <= 9) {
      value = (value || 0) * 10 + digit;
      divisor *= 10;
    } else if (buf[offset] === POINT && !divisor) divisor = 1;
    else return NaN;
  }
  // One division of two whole numbers rounds correctly, for up to 15 digits.
  return (negative ? 0 - value : value) / (divisor || 1);
}
