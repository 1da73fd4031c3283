import { checkRange } from "../portable/bytes.js";
import type { Ring } from "../contract.js";
import { ringWrite as writeAnywhere } from "../portable/ring.js";

/** A stream's whole chunk, into a ring whose reader keeps up, takes one built-in. */
export function ringWrite(ring: Ring, buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  if (ring.length || ring.dropsLineFeed || length !== buf.length || length > ring.buffer.length)
    return writeAnywhere(ring, buf, offset, length);
  ring.buffer.set(buf);
  ring.start = 0;
  return (ring.length = length);
}
