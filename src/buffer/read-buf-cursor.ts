import { checkRange, copyBytes } from "#kernels";
import { checkInteger } from "../io/check.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import type { AtomicWrite } from "../io/traits/traits.js";

/** What the cursor needs of its `ReadBuf`. */
interface Regions {
  readonly buffer: Uint8Array;
  readonly filled: number;
  readonly free: number;
  /** @internal */
  stagedEnd: number;
  setFilled(filled: number): void;
  assumeInitialized(count: number): void;
}

/** Appends to a `ReadBuf`. It can read nothing, and never makes an old byte part of the filled region. */
export class ReadBufCursor implements AtomicWrite<WriteZero> {
  private readonly owner: Regions;
  private count: number = 0;
  private limit: number = 0;

  /** @internal */
  constructor(owner: Regions) {
    this.owner = owner;
  }

  /** How many bytes it has added since `cursor()` returned it. */
  get written(): number {
    return this.count;
  }

  /** How many more bytes fit. */
  get free(): number {
    return Math.min(this.limit - this.count, this.owner.free);
  }

  /** Adds the whole range. Throws if it does not fit. */
  append(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkInteger("length", length, 0, this.free);
    const owner = this.owner;
    copyBytes(owner.buffer, owner.filled, buf, offset, length);
    owner.stagedEnd = Math.max(owner.stagedEnd, owner.filled + length);
    this.advance(length);
  }

  /** Sets the byte that lies `index` places ahead. It counts once `advance` has passed it. */
  setByte(index: number, byte: number): void {
    checkInteger("index", index, 0, this.free - 1);
    checkInteger("byte", byte, 0, 255);
    this.stage(index + 1);
    this.owner.buffer[this.owner.filled + index] = byte;
  }

  /** Adds the next `count` bytes: those given to `setByte`, and zeros for the rest. More than fit throws. */
  advance(count: number): void {
    checkInteger("count", count, 0, this.free);
    this.stage(count);
    const owner = this.owner;
    const stagedEnd = owner.stagedEnd;
    owner.setFilled(owner.filled + count);
    owner.stagedEnd = stagedEnd;
    this.count += count;
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WriteZero {
    checkRange(buf, offset, length);
    const count = Math.min(length, this.free);
    this.append(buf, offset, count);
    return count || (length && WriteZero);
  }

  flush(): undefined {
    return undefined;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length > this.free ? WriteZero : undefined;
  }

  /** @internal */
  begin(limit: number): void {
    this.count = 0;
    this.limit = limit;
  }

  /** Zeroes whichever of the next `count` bytes this cursor has not set. */
  private stage(count: number): void {
    const owner = this.owner;
    const end = owner.filled + count;
    if (end > owner.stagedEnd) {
      owner.buffer.fill(0, owner.stagedEnd, end);
      owner.stagedEnd = end;
    }
    owner.assumeInitialized(end);
  }
}
