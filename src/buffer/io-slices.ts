import { checkRange } from "#kernels";
import { checkInteger } from "../io/check.js";

const MAX_SLICES = 1024;

/** The fields that are read-only to users. */
type Counts = { position: number; count: number; total: number };

/** A reusable list of ranges that are read or written as one, and the position reached in them. */
export class IoSlices {
  /** The first range that is not finished, and how much of it is. */
  private index: number = 0;
  private within: number = 0;
  /** How many bytes have been transferred or passed over. */
  readonly position: number = 0;
  /** How many ranges there are. */
  readonly count: number = 0;
  private readonly buffers: Uint8Array[] = [];
  /** The storage of `bounds`, for the kernels. @internal */
  readonly boundsBuffer: ArrayBuffer;
  /** Each range's offset, and then its length. */
  private readonly bounds: Int32Array;
  /** How many bytes all ranges hold. */
  readonly total: number = 0;
  private readonly none: Uint8Array = new Uint8Array(0);

  /** Takes the most ranges that it will hold (1 to 1024), or whole arrays to start with. */
  constructor(capacityOrBuffers: number | readonly Uint8Array[]) {
    const given = typeof capacityOrBuffers === "number" ? [] : capacityOrBuffers;
    const capacity = typeof capacityOrBuffers === "number" ? capacityOrBuffers : given.length;
    checkInteger("the number of slices", capacity, 1, MAX_SLICES);
    this.boundsBuffer = new ArrayBuffer(8 * capacity);
    this.bounds = new Int32Array(this.boundsBuffer);
    for (let i = 0; i < capacity; i++) this.buffers.push(this.none);
    for (let i = 0; i < given.length; i++) this.add(given[i]);
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.total - this.position;
  }

  /** The array that holds the next byte. */
  get buffer(): Uint8Array {
    return this.index < this.count ? this.buffers[this.index] : this.none;
  }

  /** Where in `buffer` the next byte lies. */
  get start(): number {
    return this.index < this.count ? this.bounds[2 * this.index] + this.within : 0;
  }

  /** How many bytes lie together at `buffer[start]`. It is 0 only when none is left at all. */
  get contiguous(): number {
    return this.index < this.count ? this.bounds[2 * this.index + 1] - this.within : 0;
  }

  /** How many bytes of the range at `index` have been transferred or passed over. */
  progress(index: number): number {
    checkInteger("index", index, 0, this.count - 1);
    return index < this.index ? this.bounds[2 * index + 1] : index === this.index ? this.within : 0;
  }

  /** Appends a range, which is not copied. One more than the capacity throws. */
  add(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    const count = this.count;
    if (!this.buffers[count]) checkInteger("the number of slices", count + 1, 1, count);
    this.buffers[count] = buf;
    this.bounds[2 * count] = offset;
    this.bounds[2 * count + 1] = length;
    (this as Counts).count = count + 1;
    (this as Counts).total += length;
    if (!length) this.advance(0);
  }

  /** Moves on by `count` bytes, across ranges. More than are left throws. */
  advance(count: number): void {
    checkInteger("count", count, 0, this.total - this.position);
    (this as Counts).position += count;
    let index = this.index;
    for (count += this.within; index < this.count && count >= this.bounds[2 * index + 1]; index++)
      count -= this.bounds[2 * index + 1];
    this.index = index;
    this.within = count;
  }

  /** Begins again on the same ranges, `position` bytes from their start. */
  rewind(position: number = 0): void {
    if (position !== 0) checkInteger("position", position, 0, this.total);
    (this as Counts).position = this.index = this.within = 0;
    if (position || !this.bounds[1]) this.advance(position);
  }

  /** Removes every range. */
  clear(): void {
    for (let i = this.count; i--;) this.buffers[i] = this.none;
    (this as Counts).count =
      (this as Counts).total =
      (this as Counts).position =
      this.index =
      this.within =
        0;
  }
}
