import { checkRange, copyBytes } from "#kernels";
import { checkInteger, storageOf } from "../check.js";
import { type Seek, type SeekFrom, seekTarget } from "../traits/seek.js";
import { type InvalidInput, WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, BufRead, Read, ReadReady, WriteReady } from "../traits/traits.js";

/** A file in fixed memory: reads and writes share one position, and writes extend it up to its capacity. */
export class Cursor
  implements
    Read<never>,
    BufRead<never>,
    ReadReady<never>,
    AtomicWrite<WriteZero>,
    WriteReady<never>,
    Seek<never>
{
  readonly buffer: Uint8Array;
  private at: number = 0;
  private size: number;

  /** Takes a capacity, for an empty cursor, or an array, whose bytes are the content. */
  constructor(capacityOrContent: number | Uint8Array) {
    const isArray = capacityOrContent instanceof Uint8Array;
    this.buffer = isArray ? capacityOrContent : storageOf(capacityOrContent);
    this.size = isArray ? capacityOrContent.length : 0;
  }

  get start(): number {
    return Math.min(this.at, this.size);
  }

  /** Where the next read or write happens. */
  get position(): number {
    return this.at;
  }

  /** How many bytes of content there are, from `buffer[0]`. */
  get length(): number {
    return this.size;
  }

  /** Cuts the content to `length` bytes. The position stays where it is. */
  truncate(length: number): void {
    checkInteger("length", length, 0, this.size);
    this.size = length;
  }

  /** Discards the content, and rewinds. */
  clear(): void {
    this.at = this.size = 0;
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    checkRange(buf, offset, length);
    const count = Math.min(length, this.fillBuf());
    if (count) copyBytes(buf, offset, this.buffer, this.at, count);
    this.at += count;
    return count;
  }

  fillBuf(): number {
    return Math.max(this.size - this.at, 0);
  }

  consume(count: number): void {
    checkInteger("count", count, 0, this.fillBuf());
    this.at += count;
  }

  readReady(): boolean {
    return true;
  }

  /** Overwrites and extends the content. A gap left by seeking past the end is filled with zeros. */
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WriteZero {
    checkRange(buf, offset, length);
    const count = Math.min(length, this.buffer.length - this.at);
    if (count <= 0) return length && WriteZero;
    copyBytes(this.buffer, this.at, buf, offset, count);
    if (this.at > this.size) this.buffer.fill(0, this.size, this.at);
    this.at += count;
    this.size = Math.max(this.size, this.at);
    return count;
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length && length > this.buffer.length - this.at ? WriteZero : undefined;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const target = seekTarget(offset, whence, this.at, this.size);
    if (typeof target === "number") this.at = target;
    return target;
  }
}
