import { COMMA } from "../ascii.js";
import { textOf } from "./view.js";

export function findField(buf: Uint8Array, length: number, index: number): number {
  let at = 0;
  while (index-- && (at = buf.indexOf(COMMA, at) + 1));
  return index >= 0 || at > length ? -1 : at;
}

export function parseDecimal(buf: Uint8Array, offset: number, length: number): number {
  const text = textOf(buf, offset, length);
  const parts = text.split(".");
  // Espruino does not round a fraction correctly, but one division of two whole numbers does. Its `Math.pow` is
  // inexact, and without the point it would read 010 as octal.
  return parts.length > 2 || /[^-+.\d]|.[-+]/.test(text)
    ? NaN
    : parseFloat(parts.join("") + ".") / +("1e" + (parts[1] || "").length) + 0;
}
