import { checkRange } from "#kernels";
import { ReadBuf } from "../buffer/read-buf.js";
import type { Clock } from "../hal/clock.js";
import { BufferFull } from "../io/errors/buffer-full.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { ReadErrorOf, Settled } from "../io/traits/error-of.js";
import type { IoError } from "../io/errors/error.js";
import { checkCount } from "../io/transfer/exact.js";
import { readBuf, readBufExact } from "../io/transfer/read-into.js";
import { UnexpectedEof } from "../io/errors/stream-errors.js";
import type { AtomicRead, Read } from "../io/traits/traits.js";
import type { WaitError } from "./errors.js";
import type { AsyncRead, WaitOptions } from "./traits.js";
import { type AsyncOptions, Waiter } from "./waiter.js";

/** What an `AsyncReader` on the source `S` can resolve with in place of a value. */
export type AsyncReadError<S> = Settled<ReadErrorOf<S>> | WaitError;

/** How to set up an `AsyncReader`. */
export interface AsyncReaderOptions extends AsyncOptions {
  /** The capacity or storage of the buffer that `readAny` lends. 64 by default. */
  readonly buffer?: number | Uint8Array;
}

/** Promises for a source, one call at a time. A timeout or a cancel loses no byte. */
export class AsyncReader<S extends Read = Read> implements AsyncRead<AsyncReadError<S>> {
  /** The source. */
  readonly inner: S;
  private readonly waiter: Waiter;
  private readonly lent: ReadBuf;
  private moved: number = 0;

  constructor(inner: S, clock: Clock, options: AsyncReaderOptions) {
    this.waiter = new Waiter(inner, "onReadable", clock, options);
    this.lent = new ReadBuf(options.buffer ?? 64);
    this.inner = inner;
  }

  /** How many bytes the latest `readExact` put into its range, also if it failed. */
  get progress(): number {
    return this.moved;
  }

  read(
    buf: Uint8Array,
    offset?: number,
    length?: number,
    options?: WaitOptions,
  ): Promise<number | AsyncReadError<S>> {
    return this.waiter.run(() => this.inner.read(buf, offset, length), options);
  }

  /** Appends 1 to `length` bytes, and resolves with how many: 0 at the end of the stream, or for a length of 0. */
  readAtMostInto(
    into: ReadBuf,
    length: number,
    options?: WaitOptions,
  ): Promise<number | AsyncReadError<S> | BufferFull> {
    checkInteger("length", length, 0, MAX_SIZE);
    return this.waiter.run(
      () => (length && !into.free ? BufferFull : readBuf(this.inner, into, Math.min(length, into.free))),
      options,
    );
  }

  /** Appends whatever arrives next and fits, and resolves with how much: 0 at the end of the stream. */
  readMoreInto(into: ReadBuf, options?: WaitOptions): Promise<number | AsyncReadError<S> | BufferFull> {
    return this.readAtMostInto(into, MAX_SIZE, options);
  }

  /** Resolves with whatever arrives next, in a buffer that is valid until the next `readAny`. Empty at the end. */
  readAny(options?: WaitOptions): Promise<ReadBuf | AsyncReadError<S>> {
    return this.waiter.run(() => {
      this.lent.clear();
      const count = readBuf(this.inner, this.lent);
      return typeof count === "number" ? this.lent : count;
    }, options);
  }

  /**
   * Fills the whole range. If a ring-backed source can hold that much, a timeout or cancel consumes nothing.
   * Otherwise bytes move as they come, and `progress` tells how many are in the range.
   */
  readExact(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
    options?: WaitOptions,
  ): Promise<number | AsyncReadError<S> | UnexpectedEof> {
    checkRange(buf, offset, length);
    if (!this.waiter.waiting) this.moved = 0;
    return this.waiter.run(() => this.readOn(buf, offset, length), options);
  }

  /** Reads until `into` holds `filled` bytes, or is full by default. After any error the same call carries on. */
  readBufExact(
    into: ReadBuf,
    filled?: number,
    options?: WaitOptions,
  ): Promise<number | AsyncReadError<S> | UnexpectedEof> {
    return this.waiter.run(() => readBufExact(this.inner, into, filled), options);
  }

  /** Ends the waiting call, if there is one, with `Cancelled`. */
  cancel(): void {
    this.waiter.cancel();
  }

  private readOn(buf: Uint8Array, offset: number, length: number): number | IoError {
    const source: Read & Partial<AtomicRead> = this.inner;
    const refusal = length && !this.moved && source.checkReadable && source.checkReadable(length);
    if (refusal && refusal.kind !== "InvalidInput") return refusal;
    while (this.moved < length) {
      const count = source.read(buf, offset + this.moved, length - this.moved);
      if (typeof count !== "number") return count;
      if (!checkCount(count, length - this.moved)) return UnexpectedEof;
      this.moved += count;
    }
    return length;
  }
}
