import { checkRange, copyBytes, fillBytes, readBufCursorFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger } from "../io/check.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import type { AtomicWrite } from "../io/traits/traits.js";

/** The fields of a `ReadBuf`, which are read-only to users. @internal */
export interface Regions {
  buffer: Uint8Array;
  filled: number;
  initialized: number;
  stagedEnd: number;
  capacity: number;
}

/** Appends to a `ReadBuf`. It can read nothing, and never makes an old byte part of the filled region. */
export class ReadBufCursor implements AtomicWrite<WriteZero> {
  private readonly owner: Regions;
  /** How many bytes it has added since `cursor()` returned it. */
  readonly written: number = 0;
  /** @internal */
  limit: number = 0;

  /** @internal */
  constructor(owner: Regions) {
    this.owner = owner;
  }

  /** How many more bytes fit. */
  get free(): number {
    return Math.min(this.limit - this.written, this.owner.capacity - this.owner.filled);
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
    this.owner.filled += count;
    (this as { written: number }).written += count;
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

  /** Zeroes whichever of the next `count` bytes this cursor has not set. */
  private stage(count: number): void {
    const owner = this.owner;
    const end = owner.filled + count;
    if (end > owner.stagedEnd) {
      fillBytes(owner.buffer, owner.stagedEnd, end - owner.stagedEnd, 0);
      owner.stagedEnd = end;
    }
    if (end > owner.initialized) owner.initialized = end;
  }
}

useAsMethods(ReadBufCursor.prototype, withFronts(ReadBufCursor.prototype, readBufCursorFronts));
