import { checkRange } from "#kernels";
import type { Clock } from "../hal/clock.js";
import type { Settled, WriteErrorOf } from "../io/traits/error-of.js";
import type { IoError } from "../io/errors/error.js";
import { checkCount } from "../io/transfer/exact.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import type { AtomicWrite, Write } from "../io/traits/traits.js";
import type { WaitError } from "./errors.js";
import type { AsyncWrite, WaitOptions } from "./traits.js";
import { type AsyncOptions, Waiter } from "./waiter.js";

/** What an `AsyncWriter` on the sink `S` can resolve with in place of a value. */
export type AsyncWriteError<S> = Settled<WriteErrorOf<S>> | WaitError;

/** Promises for a sink, one call at a time. It queues nothing: bytes wait in the caller's own buffer. */
export class AsyncWriter<S extends Write = Write> implements AsyncWrite<AsyncWriteError<S>> {
  /** The sink. */
  readonly inner: S;
  private readonly waiter: Waiter;
  private moved: number = 0;

  constructor(inner: S, clock: Clock, options: AsyncOptions) {
    this.waiter = new Waiter(inner, "onWritable", clock, options);
    this.inner = inner;
  }

  /** How many bytes of the latest `writeAll` the sink took, also if it failed. */
  get progress(): number {
    return this.moved;
  }

  write(
    buf: Uint8Array,
    offset?: number,
    length?: number,
    options?: WaitOptions,
  ): Promise<number | AsyncWriteError<S>> {
    return this.waiter.run(() => this.inner.write(buf, offset, length), options);
  }

  /**
   * Writes the whole range. If a ring-backed sink can hold that much, a timeout or cancel writes nothing.
   * Otherwise bytes move as there is room, and `progress` tells how many went.
   */
  writeAll(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
    options?: WaitOptions,
  ): Promise<number | AsyncWriteError<S> | WriteZero> {
    checkRange(buf, offset, length);
    if (!this.waiter.waiting) this.moved = 0;
    return this.waiter.run(() => this.writeOn(buf, offset, length), options);
  }

  flush(options?: WaitOptions): Promise<undefined | AsyncWriteError<S>> {
    return this.waiter.run(() => this.inner.flush(), options);
  }

  /** Ends the waiting call, if there is one, with `Cancelled`. */
  cancel(): void {
    this.waiter.cancel();
  }

  private writeOn(buf: Uint8Array, offset: number, length: number): number | IoError {
    const sink: Write & Partial<AtomicWrite> = this.inner;
    const refusal = length && !this.moved && sink.checkWritable && sink.checkWritable(length);
    if (refusal && refusal.kind !== "InvalidInput") return refusal;
    while (this.moved < length) {
      const count = sink.write(buf, offset + this.moved, length - this.moved);
      if (typeof count !== "number") return count;
      if (!checkCount(count, length - this.moved)) return WriteZero;
      this.moved += count;
    }
    return length;
  }
}
