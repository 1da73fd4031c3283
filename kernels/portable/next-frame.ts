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

/** What `deliverFrames` needs of a frame reader whose errors are `E`. */
export interface FrameDeliverer<E> extends FrameStepper<E> {
  /** Set for as long as there is a subscription. */
  onFrame: ((frame: Uint8Array, length: number) => void) | undefined;
  /** True while a handler runs. */
  delivering: boolean;
  next(): number | E;
  lose(error: E): void;
}

/** A frame reader's `deliver` method. It is a kernel so that, on XS, no script runs until a frame is whole. */
export function deliverFrames<E>(this: FrameDeliverer<E>): void {
  while (this.onFrame) {
    const result = this.next();
    if (result === this.waiting) break;
    this.delivering = true;
    if (typeof result === "number") this.onFrame(this.frame, result);
    else this.lose(result);
    this.delivering = false;
  }
}
