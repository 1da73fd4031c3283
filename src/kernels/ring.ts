import { checkRange, copyBytes } from "#kernels";

/** `length` bytes that begin at `buffer[start]` and wrap at the end of `buffer`. */
export interface Ring {
  start: number;
  length: number;
  buffer: Uint8Array;
}

/** Appends as much of the range as fits, and returns how much that was. */
export function ringWrite(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  const storage = ring.buffer;
  const end = (ring.start + ring.length) % storage.length;
  const count = Math.min(length, storage.length - ring.length);
  const first = Math.min(count, storage.length - end);
  copyBytes(storage, end, buf, offset, first);
  if (first < count) copyBytes(storage, 0, buf, offset + first, count - first);
  ring.length += count;
  return count;
}

/** Removes up to `length` bytes into the range, and returns how many. */
export function ringRead(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  const storage = ring.buffer;
  const count = Math.min(length, ring.length);
  const first = Math.min(count, storage.length - ring.start);
  copyBytes(buf, offset, storage, ring.start, first);
  if (first < count) copyBytes(buf, offset + first, storage, 0, count - first);
  ring.start = (ring.start + count) % storage.length;
  ring.length -= count;
  return count;
}
