import { checkRange } from "#kernels";
import { checkInteger } from "../io/check.js";

const MAX_SLICES = 1024;

/** A reusable list of ranges that are read or written as one, and the position reached in them. */
export class IoSlices {
  private readonly none: Uint8Array = new Uint8Array(0);
  private readonly buffers: Uint8Array[] = [];
  private readonly offsets: Int32Array;
  private readonly lengths: Int32Array;
  private used: number = 0;
  private size: number = 0;
  private at: number = 0;
  /** The first range that is not finished, and how much of it is. */
  private index: number = 0;
  private within: number = 0;

  /** Takes the most ranges that it will hold (1 to 1024), or whole arrays to start with. */
  constructor(capacityOrBuffers: number | readonly Uint8Array[]) {
    const given = typeof capacityOrBuffers === "number" ? [] : capacityOrBuffers;
    const capacity = typeof capacityOrBuffers === "number" ? capacityOrBuffers : given.length;
    checkInteger("the number of slices", capacity, 1, MAX_SLICES);
    this.offsets = new Int32Array(capacity);
    this.lengths = new Int32Array(capacity);
    for (let i = 0; i < capacity; i++) this.buffers.push(this.none);
    for (let i = 0; i < given.length; i++) this.add(given[i]);
  }

  /** How many ranges there are. */
  get count(): number {
    return this.used;
  }

  /** How many bytes all ranges hold. */
  get total(): number {
    return this.size;
  }

  /** How many bytes have been transferred or passed over. */
  get position(): number {
    return this.at;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.size - this.at;
  }

  /** The array that holds the next byte. */
  get buffer(): Uint8Array {
    return this.index < this.used ? this.buffers[this.index] : this.none;
  }

  /** Where in `buffer` the next byte lies. */
  get start(): number {
    return this.index < this.used ? this.offsets[this.index] + this.within : 0;
  }

  /** How many bytes lie together at `buffer[start]`. It is 0 only when none is left at all. */
  get contiguous(): number {
    return this.index < this.used ? this.lengths[this.index] - this.within : 0;
  }

  /** How many bytes of the range at `index` have been transferred or passed over. */
  progress(index: number): number {
    checkInteger("index", index, 0, this.used - 1);
    return index < this.index ? this.lengths[index] : index === this.index ? this.within : 0;
  }

  /** Appends a range, which is not copied. One more than the capacity throws. */
  add(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    checkInteger("the number of slices", this.used + 1, 1, this.lengths.length);
    this.buffers[this.used] = buf;
    this.offsets[this.used] = offset;
    this.lengths[this.used++] = length;
    this.size += length;
    this.advance(0);
  }

  /** Moves on by `count` bytes, across ranges. More than are left throws. */
  advance(count: number): void {
    checkInteger("count", count, 0, this.size - this.at);
    this.at += count;
    this.within += count;
    while (this.index < this.used && this.within >= this.lengths[this.index]) {
      this.within -= this.lengths[this.index];
      this.index++;
    }
  }

  /** Begins again on the same ranges, `position` bytes from their start. */
  rewind(position: number = 0): void {
    checkInteger("position", position, 0, this.size);
    this.at = this.index = this.within = 0;
    this.advance(position);
  }

  /** Removes every range. */
  clear(): void {
    while (this.used) this.buffers[--this.used] = this.none;
    this.size = 0;
    this.rewind();
  }
}
