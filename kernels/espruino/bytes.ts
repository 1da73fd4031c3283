import { checkRange, findOtherByte as findOtherByLoop } from "../portable/bytes.js";
import { textOf, viewOf } from "./view.js";

export function copyBytes(
  target: Uint8Array,
  targetOffset: number,
  source: Uint8Array,
  sourceOffset: number,
  length: number,
): void {
  checkRange(target, targetOffset, length);
  target.set(viewOf(source, sourceOffset, length), targetOffset);
}

export function findByte(buf: Uint8Array, offset: number, length: number, value: number): number {
  const index = viewOf(buf, offset, length).indexOf(value);
  return index < 0 ? -1 : offset + index;
}

export function findOtherByte(buf: Uint8Array, offset: number, length: number, value: number): number {
  // The usual question is whether flash is blank. The sum of squared differences answers it in one call.
  return E.variance(viewOf(buf, offset, length), value) ? findOtherByLoop(buf, offset, length, value) : -1;
}

export function equalBytes(
  a: Uint8Array,
  aOffset: number,
  b: Uint8Array,
  bOffset: number,
  length: number,
): boolean {
  checkRange(a, aOffset, length);
  checkRange(b, bOffset, length);
  return textOf(a, aOffset, length) === textOf(b, bOffset, length);
}

/** The exclusive or of a text's bytes, taken four at a time. */
export function xorText(text: string): number {
  let sum = 0;
  // eslint-disable-next-line no-restricted-syntax -- the bundler keeps this quicker loop
  for (const word of new Int32Array(E.toArrayBuffer(text + "\0\0\0"))) sum ^= word;
  sum ^= sum >> 16;
  return (sum ^ (sum >> 8)) & 0xff;
}

export function xorBytes(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  return xorText(textOf(buf, offset, length));
}
