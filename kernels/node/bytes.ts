import { checkRange, findByte as findByLoop } from "../portable/bytes.js";

// A view is garbage for the collector, so ranges are handled by built-ins that need none.
const SHORT = 24;

export function copyBytes(
  target: Uint8Array,
  targetOffset: number,
  source: Uint8Array,
  sourceOffset: number,
  length: number,
): void {
  checkRange(target, targetOffset, length);
  checkRange(source, sourceOffset, length);
  const end = sourceOffset + length;
  if (target === source) target.copyWithin(targetOffset, sourceOffset, end);
  else if (length > SHORT && length === source.length) target.set(source, targetOffset);
  else while (sourceOffset < end) target[targetOffset++] = source[sourceOffset++];
}

export function findByte(buf: Uint8Array, offset: number, length: number, value: number): number {
  // `indexOf` has no end, so it serves only where the range reaches the end of the array.
  if (length <= SHORT || offset + length !== buf.length) return findByLoop(buf, offset, length, value);
  checkRange(buf, offset, length);
  return Uint8Array.prototype.indexOf.call(buf, value, offset);
}
