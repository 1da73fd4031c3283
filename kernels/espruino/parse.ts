import { checkRange } from "../portable/bytes.js";
import { MAX_EXACT } from "../portable/check.js";
import { parseDecimal as parseAnyDecimal } from "../portable/parse.js";
import { textOf } from "./view.js";

/** So many digits always make an exact whole number. */
const EXACT_DIGITS = 15;

/** As `parseDecimal`, but past 15 digits the last bit may differ. */
export function decimalOfText(text: string): number {
  const point = text.indexOf(".");
  // With a point at its end, Espruino converts only digits, after any space and sign, and does not take 010 for octal.
  const digits = text.replace(".", "") + ".";
  // It does not round a fraction correctly, but one division of two whole numbers does. Its `Math.pow` is inexact.
  return digits < (point ? "+" : "0")
    ? NaN
    : +digits / (point < 0 ? 1 : +("1e" + (text.length - point - 1))) + 0;
}

/** As `parseHex`. */
export function hexOfText(text: string): number {
  const value = /[^\dA-Fa-f]/.test(text) ? NaN : parseInt(text, 16);
  return value <= MAX_EXACT && text.replace(/^0*/, "").length < EXACT_DIGITS ? value : NaN;
}

export function parseDecimal(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  return length > EXACT_DIGITS
    ? parseAnyDecimal(buf, offset, length)
    : decimalOfText(textOf(buf, offset, length));
}

export function parseHex(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  return hexOfText(textOf(buf, offset, length));
}
