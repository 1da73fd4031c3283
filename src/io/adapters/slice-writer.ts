import { checkRange, copyBytes, writeWindow } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, WriteReady } from "../traits/traits.js";

/** Fills a range of an array from its start. Once it is full, writes give `WriteZero`. */
export class SliceWriter implements AtomicWrite<WriteZero>, WriteReady<never> {
  /** Where the next byte goes. @internal */
  start!: number;
  /** @internal */
  limit!: number;
  /** The array that is being filled. */
  readonly buffer!: Uint8Array;
  private first!: number;

  constructor(buf: Uint8Array, offset?: number, length?: number) {
    this.reset(buf, offset, length);
  }

  // XS searches a prototype in order, so the two busiest methods come first. The kernel itself takes this one's place.
  /** Takes as much of the range as fits, and returns how much that was. */
  write(buf: Uint8Array, offset?: number, length?: number): number | WriteZero {
    return (writeWindow<WriteZero>).call(this, buf, offset, length);
  }

  /** Starts again on the same range. */
  clear(): void {
    this.start = this.first;
  }

  /** How many bytes have been written. */
  get length(): number {
    return this.start - this.first;
  }

  /** How many more bytes fit. */
  get free(): number {
    return this.limit - this.start;
  }

  /** Starts again on another range. */
  reset(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    this.start = offset;
    this.limit = offset + length;
    (this as { buffer: Uint8Array }).buffer = buf;
    this.first = offset;
  }

  /** @internal */
  writeRest(buf: Uint8Array, offset: number): number | WriteZero {
    const count = this.limit - this.start;
    copyBytes(this.buffer, this.start, buf, offset, count);
    this.start = this.limit;
    return count || WriteZero;
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length > this.limit - this.start ? WriteZero : undefined;
  }
}

useAsMethods(SliceWriter.prototype, { write: writeWindow });
