import { LF } from "../ascii.js";
import type { Ring } from "../contract.js";
import { checkRange, copyBytes } from "./bytes.js";

const WORTH_BULK = 16;

/** Appends as much of the range as fits, and returns how much that was. */
export function ringWrite(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  if (ring.dropsLineFeed && length) {
    ring.dropsLineFeed = false;
    if (buf[offset] === LF) return 1 + ringWrite(ring, buf, offset + 1, length - 1);
  }
  const storage = ring.buffer;
  const size = storage.length;
  // An empty ring starts over, so that a reader who keeps up never meets the wrap.
  if (!ring.length) ring.start = 0;
  const free = size - ring.length;
  const end = (ring.start + ring.length) % size;
  const count = length < free ? length : free;
  const first = count < size - end ? count : size - end;
  // Only a whole array can be copied in bulk without a view. Its surplus does no harm in the ring's free space.
  if (
    !offset &&
    count >= WORTH_BULK &&
    buf.length <= free &&
    end + buf.length <= size &&
    buf.buffer !== storage.buffer
  )
    storage.set(buf, end);
  else copyBytes(storage, end, buf, offset, first);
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

/** What `readReceived` needs of a driver whose errors are `E`. */
export interface Receiver<E> {
  readonly receiveRing: Ring;
  /** Tells why the ring is empty. */
  fillBuf(): number | E;
}

/** A `Uart`'s `read` method. It is a kernel so that, on XS, a read that finds bytes costs one call. */
export function readReceived<E>(
  this: Receiver<E>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  return ringRead(this.receiveRing, buf, offset, length) || (length && this.fillBuf());
}
