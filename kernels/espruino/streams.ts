import { checkRange } from "../portable/bytes.js";
import type { Transmitter } from "../portable/streams.js";
import { ringWrite } from "./ring.js";

/** Bytes go straight to the port when none are queued, and only what it leaves is copied. */
export function writeQueued<E>(
  this: Transmitter<E> & { readonly transmitRing: { readonly capacity: number } },
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  const ring = this.transmitRing;
  if (ring.whenEmpty === this.waiting && length && ring.length < ring.capacity) {
    // While bytes are queued, the port has yet to say that it has room.
    if (ring.length) return ringWrite(ring, buf, offset, length);
    checkRange(buf, offset, length);
    if (length > ring.capacity) length = ring.capacity;
    const taken = this.port.write(buf, offset, length);
    if (taken === length) return length;
    return typeof taken === "number"
      ? taken + ringWrite(ring, buf, offset + taken, length - taken)
      : (ring.whenEmpty = taken);
  }
  const count = ring.write(buf, offset, length);
  const error = this.flush();
  return error && error !== this.waiting && count ? error : count;
}
