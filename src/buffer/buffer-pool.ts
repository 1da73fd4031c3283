import { bufferPoolFronts, fillBytes, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { OutOfMemory } from "../io/errors/device-errors.js";

const MAX_BUFFERS = 1024;

/** How to set up a `BufferPool`. */
export interface BufferPoolOptions {
  /** How many buffers there are, from 1 to 1024. */
  readonly count: number;
  /** The length of each, from 1 to 2^30 - 1. */
  readonly size: number;
}

/** Espruino's `===` compares typed arrays by content. Only the same array is still equal after one has changed. */
function isSame(own: Uint8Array, other: Uint8Array): boolean {
  own[0] ^= 1;
  const same = own[0] === other[0];
  own[0] ^= 1;
  return same;
}

/** A fixed set of equal buffers to borrow and give back. */
export class BufferPool {
  /** Each buffer that is not out, at its place in `buffers`. */
  private readonly unlent: (Uint8Array | undefined)[] = [];
  /** The place of the buffer that went out last. */
  private last: number = 0;
  /** How many buffers can be acquired now. */
  readonly available: number;
  // Separate arrays: a view of one large array would show the others through its `buffer`.
  private readonly buffers: Uint8Array[] = [];
  /** How many buffers there are. */
  readonly count: number;
  /** The length of each. */
  readonly size: number;

  constructor(options: BufferPoolOptions) {
    checkInteger("count", options.count, 1, MAX_BUFFERS);
    checkInteger("size", options.size, 1, MAX_SIZE);
    this.count = this.available = options.count;
    this.last = this.count - 1;
    this.size = options.size;
    for (let i = 0; i < this.count; i++) this.buffers[i] = this.unlent[i] = new Uint8Array(this.size);
  }

  /** Lends a buffer of zeros, or returns `OutOfMemory` if all are out. */
  acquire(): Uint8Array | OutOfMemory {
    if (!this.available) return OutOfMemory;
    // Buffers go out in turn, so a second release is caught for as long as possible.
    let buf;
    while (!(buf = this.unlent[(this.last = (this.last + 1) % this.count)]));
    this.unlent[this.last] = undefined;
    (this as { available: number }).available--;
    // Zeroing now, not on release, also removes what a careless user wrote after releasing.
    fillBytes(buf, 0, this.size, 0);
    return buf;
  }

  /** Takes a buffer back. Throws if it is not out, or belongs elsewhere. */
  release(buf: Uint8Array): void {
    const buffers = this.buffers;
    let index = 0;
    while (index < this.count && !(buffers[index] === buf && isSame(buffers[index], buf))) index++;
    if (index === this.count) throw new Error("the buffer is not from this pool");
    if (this.unlent[index]) throw new Error("the buffer was released twice");
    this.unlent[index] = buffers[index];
    (this as { available: number }).available++;
  }
}

useAsMethods(BufferPool.prototype, withFronts(BufferPool.prototype, bufferPoolFronts));
