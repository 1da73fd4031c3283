import { parseDecimal } from "#kernels";
import { CASE_BIT, LOWER_A, LOWER_X, MINUS, PLUS, ZERO } from "../../kernels/ascii.js";
import { MAX_EXACT } from "../io/limits.js";

/** The range as a decimal or `0x` hexadecimal number with an optional sign, or NaN. Beyond 53 bits it is NaN too. */
export function parseNumber(buf: Uint8Array, offset: number, length: number): number {
  const end = offset + length;
  const negative = buf[offset] === MINUS;
  const at = negative || buf[offset] === PLUS ? offset + 1 : offset;
  let value = 0;
  if (end - at > 2 && buf[at] === ZERO && (buf[at + 1] | CASE_BIT) === LOWER_X) {
    for (let i = at + 2; i < end; i++) value = value * 16 + hexDigit(buf[i]);
    if (negative) value = -value;
  } else value = parseDecimal(buf, offset, length);
  // Adding 0 turns -0 into 0.
  return Math.abs(value) <= MAX_EXACT ? value + 0 : NaN;
}

function hexDigit(byte: number): number {
  if (byte >= ZERO && byte <= ZERO + 9) return byte - ZERO;
  const letter = (byte | CASE_BIT) - LOWER_A;
  return letter >= 0 && letter < 6 ? letter + 10 : NaN;
}
