import { checkRange, ringBufferFronts, ringRead, ringWrite, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger, storageOf } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { BrokenPipe, InvalidInput, UnexpectedEof, WouldBlock } from "../io/errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, BufRead, ReadReady, WriteReady } from "../io/traits/traits.js";

/** A fixed first-in, first-out queue of bytes. Any capacity works, and all of it is usable. */
export class RingBuffer
  implements
    AtomicRead<WouldBlock>,
    BufRead<WouldBlock>,
    ReadReady<never>,
    AtomicWrite<WouldBlock | BrokenPipe>,
    WriteReady<never>
{
  // XS searches an object's fields in order, so those that the kernels use come first.
  readonly start: number = 0;
  /** How many bytes wait to be read. */
  readonly length: number = 0;
  readonly buffer: Uint8Array;
  /** What a read gives once the ring is empty: 0 when closed. A driver puts its own error here, which writes give too. @internal */
  whenEmpty: IoError | 0 = WouldBlock;
  /** `WouldBlock`, for the kernels. @internal */
  readonly waiting: WouldBlock = WouldBlock;
  /** A line ended at a CR that was the last byte here, so an LF that comes next is dropped. @internal */
  dropsLineFeed: boolean = false;
  /** How many bytes the ring holds when full. */
  readonly capacity: number;

  /** Takes a capacity from 1 to 2^30 - 1, or the storage to use. */
  constructor(capacityOrStorage: number | Uint8Array) {
    this.buffer = storageOf(capacityOrStorage);
    this.capacity = this.buffer.length;
  }

  /** How many more bytes fit. */
  get free(): number {
    return this.capacity - this.length;
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WouldBlock {
    return ringRead(this, buf, offset, length) || (length && (this.whenEmpty as WouldBlock | 0));
  }

  /** Copies buffered bytes, also across the wrap, without consuming them. Returns how many; 0 if there are none. */
  peek(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    const start = this.start;
    const held = this.length;
    const count = ringRead(this, buf, offset, length);
    this.setSpan(start, held);
    return count;
  }

  fillBuf(): number | WouldBlock {
    const length = this.length;
    const toEnd = this.capacity - this.start;
    return (length < toEnd ? length : toEnd) || (this.whenEmpty as WouldBlock | 0);
  }

  consume(count: number): void {
    checkInteger("count", count, 0, this.length);
    this.setSpan((this.start + count) % this.capacity, this.length - count);
  }

  readReady(): boolean {
    return this.length > 0 || this.whenEmpty !== WouldBlock;
  }

  checkReadable(length: number): undefined | WouldBlock | InvalidInput | UnexpectedEof {
    if (length <= this.length) return undefined;
    if (length > this.capacity) return InvalidInput;
    if (this.whenEmpty === WouldBlock) return WouldBlock;
    // A driver's error lies within reach, and only reading gets past it.
    return this.whenEmpty ? undefined : UnexpectedEof;
  }

  write(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | WouldBlock | BrokenPipe {
    if (this.whenEmpty === WouldBlock) return ringWrite(this, buf, offset, length) || (length && WouldBlock);
    checkRange(buf, offset, length);
    return length && ((this.whenEmpty as BrokenPipe | 0) || BrokenPipe);
  }

  /** Does nothing: written bytes are readable at once. */
  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return this.checkWritable(1) !== WouldBlock;
  }

  checkWritable(length: number): undefined | WouldBlock | BrokenPipe | InvalidInput {
    if (this.whenEmpty !== WouldBlock) return (this.whenEmpty as BrokenPipe | 0) || BrokenPipe;
    if (length > this.capacity) return InvalidInput;
    return length > this.capacity - this.length ? WouldBlock : undefined;
  }

  /** Ends the stream: what is buffered can still be read, then reads give 0. Writes give `BrokenPipe`. */
  close(): void {
    this.whenEmpty = 0;
  }

  /** Discards what is buffered. A closed ring stays closed. */
  clear(): void {
    this.setSpan(0, 0);
    this.dropsLineFeed = false;
  }

  /** The one writer of the two fields that are read-only to users. @internal */
  setSpan(start: number, length: number): void {
    (this as { start: number }).start = start;
    (this as { length: number }).length = length;
  }
}

useAsMethods(RingBuffer.prototype, withFronts(RingBuffer.prototype, ringBufferFronts));
