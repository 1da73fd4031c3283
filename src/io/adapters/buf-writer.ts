import { checkRange, copyBytes } from "#kernels";
import type { BufferOptions } from "./buf-reader.js";
import { storageOf } from "../check.js";
import type { SeekErrorOf, WriteErrorOf } from "../traits/error-of.js";
import { checkCount } from "../transfer/exact.js";
import type { Seek, SeekFrom } from "../traits/seek.js";
import { type InvalidInput, WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, Write, WriteReady } from "../traits/traits.js";

/**
 * Gathers small writes, and passes them on when it is full or flushed. Bytes that the sink has not taken stay
 * here after an error. Nothing flushes for you: call `flush`.
 */
export class BufWriter<S extends Write = Write>
  implements AtomicWrite<WriteErrorOf<S> | WriteZero>, WriteReady<never>
{
  /** The storage. The unwritten bytes lie at `buffer[0]`. */
  readonly buffer: Uint8Array;
  /** The sink. Writing to it directly overtakes what is buffered. */
  readonly inner: S;
  private held: number = 0;

  constructor(inner: S, options: BufferOptions = {}) {
    this.buffer = storageOf(options.buffer ?? 256);
    this.inner = inner;
  }

  /** How many bytes are unwritten. */
  get length(): number {
    return this.held;
  }

  /** How many bytes can be buffered. */
  get capacity(): number {
    return this.buffer.length;
  }

  /** A write of more than the capacity goes straight to the sink, after what is buffered. */
  write(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | WriteErrorOf<S> | WriteZero {
    checkRange(buf, offset, length);
    const capacity = this.buffer.length;
    if (length > capacity - this.held) {
      let result: number | WriteErrorOf<S> | WriteZero | undefined = this.drain();
      if (!result && length > capacity) result = this.send(buf, offset, length);
      if (typeof result === "number") return result;
      if (result && (result.kind !== "WouldBlock" || this.held === capacity)) return result;
    }
    const count = Math.min(length, capacity - this.held);
    // The text writers send single bytes, for which a copy costs more than a store.
    if (count === 1) this.buffer[this.held] = buf[offset];
    else copyBytes(this.buffer, this.held, buf, offset, count);
    this.held += count;
    return count;
  }

  flush(): undefined | WriteErrorOf<S> | WriteZero {
    return this.drain() || (this.inner.flush() as undefined | WriteErrorOf<S> | WriteZero);
  }

  /** When full it offers its bytes to the sink to find out. */
  writeReady(): boolean {
    const error = this.checkWritable(1);
    return !error || error.kind !== "WouldBlock";
  }

  /**
   * Makes room for `length` bytes if it can. For more than the capacity the answer is the sink's; a sink that
   * cannot tell is taken never to block.
   */
  checkWritable(length: number): undefined | WriteErrorOf<S> | WriteZero | InvalidInput {
    if (length <= this.buffer.length - this.held) return undefined;
    const error = this.drain();
    if (error)
      return error.kind === "WouldBlock" && length <= this.buffer.length - this.held ? undefined : error;
    const inner = this.inner as Partial<AtomicWrite<WriteErrorOf<S>>>;
    return length > this.buffer.length && inner.checkWritable ? inner.checkWritable(length) : undefined;
  }

  /** Passes on what is buffered, then seeks. */
  seek(
    this: BufWriter<S & Seek>,
    offset: number,
    whence?: SeekFrom,
  ): number | WriteErrorOf<S> | WriteZero | SeekErrorOf<S> | InvalidInput {
    return (this.drain() || this.inner.seek(offset, whence)) as number | WriteErrorOf<S> | WriteZero;
  }

  /** Discards the unwritten bytes. */
  clear(): void {
    this.held = 0;
  }

  private drain(): undefined | WriteErrorOf<S> | WriteZero {
    let sent = 0;
    let error: WriteErrorOf<S> | WriteZero | undefined;
    try {
      while (sent < this.held && !error) {
        const count = this.send(this.buffer, sent, this.held - sent);
        if (typeof count === "number") sent += count;
        else error = count;
      }
    } finally {
      // Also when the sink throws, so that no byte is sent twice.
      this.held -= sent;
      if (sent && this.held) copyBytes(this.buffer, 0, this.buffer, sent, this.held);
    }
    return error;
  }

  private send(buf: Uint8Array, offset: number, length: number): number | WriteErrorOf<S> | WriteZero {
    for (;;) {
      const count = this.inner.write(buf, offset, length);
      if (typeof count === "number") return checkCount(count, length) || WriteZero;
      if (count.kind !== "Interrupted") return count as WriteErrorOf<S> | WriteZero;
    }
  }
}
