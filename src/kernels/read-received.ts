import { ringRead } from "#kernels";
import type { Ring } from "./ring.js";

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
