// A `Uart`'s way to its port. These are kernels so that, on XS, no script runs in between.
import type { Ring } from "../contract.js";
import type { Fronts } from "./front.js";

export { serialReceiver, serialWriteFront } from "./serial.js";

/** For a `Uart`'s smaller methods. */
export const uartFronts: Fronts = {};

/** What these kernels need of a driver whose errors are `E`. */
export interface Transmitter<E> {
  /** Its `whenEmpty` is `waiting` for as long as the port can send, and then the reason why it cannot. */
  readonly transmitRing: Ring & {
    whenEmpty: unknown;
    write(buf: Uint8Array, offset?: number, length?: number): number | E;
    consume(count: number): void;
  };
  readonly port: { write(buf: Uint8Array, offset: number, length: number): number | E };
  /** `WouldBlock`. */
  readonly waiting: E;
  flush(): undefined | E;
}

/** A `Uart`'s `write` method. */
export function writeQueued<E>(
  this: Transmitter<E>,
  buf: Uint8Array,
  offset?: number,
  length?: number,
): number | E {
  const count = this.transmitRing.write(buf, offset, length);
  const error = this.flush();
  return error && error !== this.waiting && count ? error : count;
}

/** A `Uart`'s `flush` method: offers the port what is queued, in one block or, across the ring's end, two. */
export function flushQueued<E>(this: Transmitter<E>): undefined | E {
  const ring = this.transmitRing;
  while (ring.length && ring.whenEmpty === this.waiting) {
    const offered = Math.min(ring.length, ring.buffer.length - ring.start);
    const count = this.port.write(ring.buffer, ring.start, offered);
    if (typeof count !== "number") ring.whenEmpty = count;
    else {
      ring.consume(count);
      if (count < offered) return this.waiting;
    }
  }
  return ring.whenEmpty === this.waiting ? undefined : (ring.whenEmpty as E);
}

/** Calls two methods of `target`, the second also if the first throws. XS takes from the C heap for each `try` in script. */
export function ensure<T, A = undefined, B = undefined>(
  target: T,
  action: (this: T, a: A, b: B) => void,
  cleanUp: (this: T, a: A) => void,
  a?: A,
  b?: B,
): void {
  try {
    action.call(target, a as A, b as B);
  } finally {
    cleanUp.call(target, a as A);
  }
}
