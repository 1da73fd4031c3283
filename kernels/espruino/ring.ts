import { LF } from "../ascii.js";
import { checkRange } from "../portable/bytes.js";
import type { Ring } from "../contract.js";
import type { Receiver } from "../portable/ring.js";
import { viewOf } from "./view.js";

export function ringWrite(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  if (ring.dropsLineFeed && length) {
    ring.dropsLineFeed = false;
    if (buf[offset] === LF) return 1 + ringWrite(ring, buf, offset + 1, length - 1);
  }
  const storage = ring.buffer;
  const size = storage.length;
  const held = ring.length;
  // An empty ring starts over, so that a reader who keeps up never meets the wrap.
  const end = held ? (ring.start + held) % size : (ring.start = 0);
  if (length > size - held) length = size - held;
  // Espruino's `set` stops at the end of its target.
  storage.set(length < buf.length ? viewOf(buf, offset, length) : buf, end);
  if (end + length > size) storage.set(viewOf(buf, offset + size - end, end + length - size));
  ring.length += length;
  return length;
}

export function ringRead(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  const storage = ring.buffer;
  const count = Math.min(length, ring.length);
  const first = Math.min(count, storage.length - ring.start);
  buf.set(viewOf(storage, ring.start, first), offset);
  if (first < count) buf.set(viewOf(storage, 0, count - first), offset + first);
  ring.start = (ring.start + count) % storage.length;
  ring.length -= count;
  return count;
}

export function readReceived<E>(
  this: Receiver<E>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  return ringRead(this.receiveRing, buf, offset, length) || (length && this.fillBuf());
}
