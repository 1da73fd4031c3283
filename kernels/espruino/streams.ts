import { checkRange } from "../portable/bytes.js";
import type { Transmitter } from "../portable/streams.js";
import { ringWrite } from "./ring.js";

/** Bytes go straight to the port when none are queued, and only what it leaves is copied. */
export function writeQueued<E>(
  this: Transmitter<E>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  const ring = this.transmitRing;
  const isOpen = ring.whenEmpty === this.waiting;
  if (isOpen && length && length <= ring.buffer.length - ring.length) {
    // While bytes are queued, the port has yet to say that it has room.
    if (ring.length) return ringWrite(ring, buf, offset, length);
    checkRange(buf, offset, length);
    const taken = this.port.write(buf, offset, length);
    if (typeof taken !== "number") return (ring.whenEmpty = taken);
    return taken < length ? taken + ringWrite(ring, buf, offset + taken, length - taken) : length;
  }
  const count = ring.write(buf, offset, length);
  const error = this.flush();
  return error && error !== this.waiting && count ? error : count;
}
