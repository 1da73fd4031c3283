import {
  consumeWindow,
  copyBytes,
  cursorFronts,
  fillBytes,
  readWindow,
  withFronts,
  writeWindow,
} from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { checkInteger, storageOf } from "../check.js";
import { type Seek, type SeekFrom, seekTarget } from "../traits/seek.js";
import { type InvalidInput, WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, BufRead, Read, ReadReady, WriteReady } from "../traits/traits.js";

export interface Cursor {
  /** Moves the next bytes into the range, and returns how many: 0 at the end of the content. */
  read(buf: Uint8Array, offset?: number, length?: number): number;
  /** Overwrites and extends the content. A gap left by seeking past the end is filled with zeros. */
  write(buf: Uint8Array, offset?: number, length?: number): number | WriteZero;
  /** Releases `count` of the bytes that `fillBuf()` reported. */
  consume(count: number): void;
}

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
  /** Where in `buffer` the next byte lies. Only the methods may move it. */
  start: number;
  /** The end of the content, unless writes have taken `start` further. @internal */
  end: number;
  /** Equal to `start` while the position is past the content, so that the next write comes to `writeRest`. @internal */
  limit: number;
  readonly buffer: Uint8Array;
  /** How far past the content the position is. */
  private beyond: number;

  /** Takes a capacity, for an empty cursor, or an array, whose bytes are the content. */
  constructor(capacityOrContent: number | Uint8Array) {
    const isArray = capacityOrContent instanceof Uint8Array;
    const storage = isArray ? capacityOrContent : storageOf(capacityOrContent);
    this.start = 0;
    this.end = isArray ? storage.length : 0;
    this.buffer = storage;
    this.limit = storage.length;
    this.beyond = 0;
  }

  /** Where the next read or write happens. */
  get position(): number {
    return this.start + this.beyond;
  }

  /** How many bytes of content there are, from `buffer[0]`. */
  get length(): number {
    return this.start > this.end ? this.start : this.end;
  }

  /** Cuts the content to `length` bytes. The position stays where it is. */
  truncate(length: number): void {
    checkInteger("length", length, 0, this.length);
    this.place(this.position, length);
  }

  /** Discards the content, and rewinds. */
  clear(): void {
    this.place(0, 0);
  }

  /** @internal */
  readEmpty(): number {
    return 0;
  }

  fillBuf(): number {
    return this.end > this.start ? this.end - this.start : 0;
  }

  readReady(): boolean {
    return true;
  }

  /** @internal */
  writeRest(buf: Uint8Array, offset: number, length: number): number | WriteZero {
    const at = this.position;
    const count = Math.min(length, this.buffer.length - at);
    if (count <= 0) return WriteZero;
    copyBytes(this.buffer, at, buf, offset, count);
    fillBytes(this.buffer, this.start, this.beyond, 0);
    this.place(at + count, at + count);
    return count;
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length && length > this.buffer.length - this.position ? WriteZero : undefined;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const length = this.length;
    const target = seekTarget(offset, whence, this.start + this.beyond, length);
    if (typeof target === "number") this.place(target, length);
    return target;
  }

  private place(position: number, length: number): void {
    const past = position > length;
    this.start = past ? length : position;
    this.end = length;
    this.limit = past ? length : this.buffer.length;
    this.beyond = position - this.start;
  }
}

useAsMethods(Cursor.prototype, { read: readWindow, write: writeWindow, consume: consumeWindow });
useAsMethods(Cursor.prototype, withFronts(Cursor.prototype, cursorFronts));
