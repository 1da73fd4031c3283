import { checkRange, consumeWindow, peekWindow, readWindow, sliceReaderFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { type Seek, type SeekFrom, seekTarget } from "../traits/seek.js";
import type { InvalidInput } from "../errors/stream-errors.js";
import type { BufRead, Read, ReadReady } from "../traits/traits.js";

export interface SliceReader {
  /** Moves the next bytes into the range, and returns how many: 0 at the end. */
  read(buf: Uint8Array, offset?: number, length?: number): number;
  /** Copies the next bytes without consuming them, and returns how many. */
  peek(buf: Uint8Array, offset?: number, length?: number): number;
  /** Releases `count` of the bytes that `fillBuf()` reported. */
  consume(count: number): void;
}

/** Reads a range of an array, which it does not copy. Positions count from the start of the range. */
export class SliceReader implements Read<never>, BufRead<never>, ReadReady<never>, Seek<never> {
  /** Where in `buffer` the next byte lies. Only `consume`, `seek` and reading may move it. */
  start!: number;
  /** @internal */
  end!: number;
  readonly buffer!: Uint8Array;
  private first!: number;
  /** How far past the end a seek has gone. */
  private beyond!: number;

  constructor(buf: Uint8Array, offset?: number, length?: number) {
    this.reset(buf, offset, length);
  }

  /** How many bytes have been read or passed over. */
  get position(): number {
    return this.start - this.first + this.beyond;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.end - this.start;
  }

  /** Starts again on another range, so that one reader serves many messages. */
  reset(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    this.start = offset;
    this.end = offset + length;
    (this as { buffer: Uint8Array }).buffer = buf;
    this.first = offset;
    this.beyond = 0;
  }

  /** @internal */
  readEmpty(): number {
    return 0;
  }

  fillBuf(): number {
    return this.end - this.start;
  }

  readReady(): boolean {
    return true;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const size = this.end - this.first;
    const target = seekTarget(offset, whence, this.start - this.first + this.beyond, size);
    if (typeof target === "number") {
      this.beyond = target > size ? target - size : 0;
      this.start = this.first + (target - this.beyond);
    }
    return target;
  }
}

useAsMethods(SliceReader.prototype, { read: readWindow, peek: peekWindow, consume: consumeWindow });
useAsMethods(SliceReader.prototype, withFronts(SliceReader.prototype, sliceReaderFronts));
