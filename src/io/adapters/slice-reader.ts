import { checkRange, copyBytes } from "#kernels";
import { checkInteger } from "../check.js";
import { type Seek, type SeekFrom, seekTarget } from "../traits/seek.js";
import type { InvalidInput } from "../errors/stream-errors.js";
import type { BufRead, Read, ReadReady } from "../traits/traits.js";

/** Reads a range of an array, which it does not copy. Positions count from the start of the range. */
export class SliceReader implements Read<never>, BufRead<never>, ReadReady<never>, Seek<never> {
  private bytes!: Uint8Array;
  private first!: number;
  private size!: number;
  private at!: number;

  constructor(buf: Uint8Array, offset?: number, length?: number) {
    this.reset(buf, offset, length);
  }

  get buffer(): Uint8Array {
    return this.bytes;
  }

  get start(): number {
    return this.first + Math.min(this.at, this.size);
  }

  /** How many bytes have been read or passed over. */
  get position(): number {
    return this.at;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return Math.max(this.size - this.at, 0);
  }

  /** Starts again on another range, so that one reader serves many messages. */
  reset(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    this.bytes = buf;
    this.first = offset;
    this.size = length;
    this.at = 0;
  }

  read(buf: Uint8Array, offset?: number, length?: number): number {
    const count = this.peek(buf, offset, length);
    this.at += count;
    return count;
  }

  /** Copies the next bytes without consuming them, and returns how many. */
  peek(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    checkRange(buf, offset, length);
    const count = Math.min(length, this.remaining);
    if (count) copyBytes(buf, offset, this.bytes, this.first + this.at, count);
    return count;
  }

  fillBuf(): number {
    return this.remaining;
  }

  consume(count: number): void {
    checkInteger("count", count, 0, this.remaining);
    this.at += count;
  }

  readReady(): boolean {
    return true;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const target = seekTarget(offset, whence, this.at, this.size);
    if (typeof target === "number") this.at = target;
    return target;
  }
}
