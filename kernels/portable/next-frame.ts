import { type FrameState, MORE, type Ring } from "../contract.js";

/** What `nextFrame` needs of a frame reader whose errors are `E`. */
export interface FrameStepper<E> extends FrameState {
  readonly ring: Ring & { readonly whenEmpty?: E | 0 };
  scanner(state: this, ring: Ring): number;
  /** The ring's `whenEmpty` while its source is merely waiting for bytes. */
  readonly waiting: E;
  /** Takes any other outcome from a scanner's code to a result. */
  resume(code: number): number | E;
}

/** A frame reader's `next` method. It settles the two usual outcomes, a frame or no bytes, with no further call. */
export function nextFrame<E>(this: FrameStepper<E>): number | E {
  const ring = this.ring;
  const result = this.scanner(this, ring);
  if (result >= 0) return result;
  return result === MORE && !ring.length && ring.whenEmpty === this.waiting
    ? this.waiting
    : this.resume(result);
}
