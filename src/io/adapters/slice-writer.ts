import { checkRange, copyBytes } from "#kernels";
import { WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, WriteReady } from "../traits/traits.js";

/** Fills a range of an array from its start. Once it is full, writes give `WriteZero`. */
export class SliceWriter implements AtomicWrite<WriteZero>, WriteReady<never> {
  private bytes!: Uint8Array;
  private first!: number;
  private at!: number;
  private end!: number;

  constructor(buf: Uint8Array, offset?: number, length?: number) {
    this.reset(buf, offset, length);
  }

  /** The array that is being filled. */
  get buffer(): Uint8Array {
    return this.bytes;
  }

  /** How many bytes have been written. */
  get length(): number {
    return this.at - this.first;
  }

  /** How many more bytes fit. */
  get free(): number {
    return this.end - this.at;
  }

  /** Starts again on another range. */
  reset(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    this.bytes = buf;
    this.first = this.at = offset;
    this.end = offset + length;
  }

  /** Starts again on the same range. */
  clear(): void {
    this.at = this.first;
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WriteZero {
    checkRange(buf, offset, length);
    const count = Math.min(length, this.end - this.at);
    // The text writers send single bytes, for which a copy costs more than a store.
    if (count === 1) this.bytes[this.at] = buf[offset];
    else copyBytes(this.bytes, this.at, buf, offset, count);
    this.at += count;
    return count || (length && WriteZero);
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length > this.end - this.at ? WriteZero : undefined;
  }
}
