import { fillBytes } from "#kernels";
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

/** Espruino's `===` compares typed arrays by content. */
const COMPARES_CONTENT = /* @__PURE__ */ comparesContent();

/** @allocates */
function comparesContent(): boolean {
  const one = new Uint8Array(1);
  return one === new Uint8Array(1);
}

/** Only the same array is still equal after one has changed. */
function isSame(own: Uint8Array, other: Uint8Array): boolean {
  own[0] ^= 1;
  const same = own[0] === other[0];
  own[0] ^= 1;
  return same;
}

/** A fixed set of equal buffers to borrow and give back. */
export class BufferPool {
  /** How many buffers there are. */
  readonly count: number;
  /** The length of each. */
  readonly size: number;
  // Separate arrays: a view of one large array would show the others through its `buffer`.
  private readonly buffers: Uint8Array[] = [];
  private readonly lent: Uint8Array;
  private unlent: number;
  private next: number = 0;

  constructor(options: BufferPoolOptions) {
    checkInteger("count", options.count, 1, MAX_BUFFERS);
    checkInteger("size", options.size, 1, MAX_SIZE);
    this.count = this.unlent = options.count;
    this.size = options.size;
    this.lent = new Uint8Array(this.count);
    for (let i = 0; i < this.count; i++) this.buffers.push(new Uint8Array(this.size));
  }

  /** How many buffers can be acquired now. */
  get available(): number {
    return this.unlent;
  }

  /** Lends a buffer of zeros, or returns `OutOfMemory` if all are out. */
  acquire(): Uint8Array | OutOfMemory {
    if (!this.unlent) return OutOfMemory;
    // Buffers go out in turn, so a second release is caught for as long as possible.
    let index = this.next;
    while (this.lent[index]) index = (index + 1) % this.count;
    this.next = (index + 1) % this.count;
    this.lent[index] = 1;
    this.unlent--;
    // Zeroing now, not on release, also removes what a careless user wrote after releasing.
    const buf = this.buffers[index];
    fillBytes(buf, 0, this.size, 0);
    return buf;
  }

  /** Takes a buffer back. Throws if it is not out, or belongs elsewhere. */
  release(buf: Uint8Array): void {
    const buffers = this.buffers;
    let index = COMPARES_CONTENT ? this.count - 1 : buffers.indexOf(buf);
    if (COMPARES_CONTENT)
      while (index >= 0 && !(buffers[index] === buf && isSame(buffers[index], buf))) index--;
    if (index < 0) throw new Error("the buffer is not from this pool");
    if (!this.lent[index]) throw new Error("the buffer was released twice");
    this.lent[index] = 0;
    this.unlent++;
  }
}
