/** Throws unless `buf` is a `Uint8Array` that holds the range. */
export function checkRange(buf: Uint8Array, offset: number, length: number): void {
  if (!(
    buf instanceof Uint8Array &&
    (offset | 0) === offset &&
    (length | 0) === length &&
    (offset | length) >= 0 &&
    offset + length <= buf.length
  ))
    throw new Error("not a range within a Uint8Array");
}

/** Copies `length` bytes. The ranges may overlap only if `target` and `source` are the same array. */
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
  // These two built-ins make no view, so they allocate nothing.
  // eslint-disable-next-line no-restricted-properties -- Espruino has its own version of this kernel
  if (target === source) target.copyWithin(targetOffset, sourceOffset, end);
  else if (length === source.length && target.buffer !== source.buffer) target.set(source, targetOffset);
  else while (sourceOffset < end) target[targetOffset++] = source[sourceOffset++];
}

/** Sets every byte of the range to `value`. */
export function fillBytes(buf: Uint8Array, offset: number, length: number, value: number): void {
  checkRange(buf, offset, length);
  // On Espruino an end of 0 means the whole array.
  if (length) buf.fill(value, offset, offset + length);
}

/** Returns the index in `buf` of the range's first byte that equals `value`, or -1. */
export function findByte(buf: Uint8Array, offset: number, length: number, value: number): number {
  checkRange(buf, offset, length);
  for (const end = offset + length; offset < end; offset++) if (buf[offset] === value) return offset;
  return -1;
}

/** Returns the index in `buf` of the range's first byte that differs from `value`, or -1. */
export function findOtherByte(buf: Uint8Array, offset: number, length: number, value: number): number {
  checkRange(buf, offset, length);
  for (const end = offset + length; offset < end; offset++) if (buf[offset] !== value) return offset;
  return -1;
}

/** Whether two ranges hold the same bytes. */
export function equalBytes(
  a: Uint8Array,
  aOffset: number,
  b: Uint8Array,
  bOffset: number,
  length: number,
): boolean {
  checkRange(a, aOffset, length);
  checkRange(b, bOffset, length);
  for (const end = aOffset + length; aOffset < end;) if (a[aOffset++] !== b[bOffset++]) return false;
  return true;
}

/** Returns the exclusive or of all bytes in the range. */
export function xorBytes(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  let sum = 0;
  for (const end = offset + length; offset < end; offset++) sum ^= buf[offset];
  return sum;
}
