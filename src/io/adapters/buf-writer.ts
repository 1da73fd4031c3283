import { copyBytes, writeWindow } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import type { BufferOptions } from "./buf-reader.js";
import { storageOf } from "../check.js";
import type { SeekErrorOf, WriteErrorOf } from "../traits/error-of.js";
import { checkCount } from "../transfer/exact.js";
import type { Seek, SeekFrom } from "../traits/seek.js";
import { type InvalidInput, WriteZero } from "../errors/stream-errors.js";
import type { AtomicWrite, Write, WriteReady } from "../traits/traits.js";

export interface BufWriter<S extends Write = Write> {
  /** A write of more than the capacity goes straight to the sink, after what is buffered. */
  write(buf: Uint8Array, offset?: number, length?: number): number | WriteErrorOf<S> | WriteZero;
}

/**
 * Gathers small writes, and passes them on when it is full or flushed. Bytes that the sink has not taken stay
 * here after an error. Nothing flushes for you: call `flush`.
 */
export class BufWriter<S extends Write = Write>
  implements AtomicWrite<WriteErrorOf<S> | WriteZero>, WriteReady<never>
{
  /** Where the next byte goes. @internal */
  start: number;
  /** @internal */
  readonly limit: number;
  /** The storage. The unwritten bytes lie at `buffer[0]`. */
  readonly buffer: Uint8Array;
  /** The sink. Writing to it directly overtakes what is buffered. */
  readonly inner: S;

  constructor(inner: S, options: BufferOptions = {}) {
    const storage = storageOf(options.buffer ?? 256);
    this.start = 0;
    this.limit = storage.length;
    this.buffer = storage;
    this.inner = inner;
  }

  /** How many bytes are unwritten. */
  get length(): number {
    return this.start;
  }

  /** How many bytes can be buffered. */
  get capacity(): number {
    return this.limit;
  }

  /** @internal */
  writeRest(buf: Uint8Array, offset: number, length: number): number | WriteErrorOf<S> | WriteZero {
    let result: number | WriteErrorOf<S> | WriteZero | undefined = this.drain();
    if (!result && length > this.limit) result = this.send(buf, offset, length);
    if (typeof result === "number") return result;
    if (result && (result.kind !== "WouldBlock" || this.start === this.limit)) return result;
    const count = Math.min(length, this.limit - this.start);
    copyBytes(this.buffer, this.start, buf, offset, count);
    this.start += count;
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
    if (length <= this.limit - this.start) return undefined;
    const error = this.drain();
    if (error) return error.kind === "WouldBlock" && length <= this.limit - this.start ? undefined : error;
    const inner = this.inner as Partial<AtomicWrite<WriteErrorOf<S>>>;
    return length > this.limit && inner.checkWritable ? inner.checkWritable(length) : undefined;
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
    this.start = 0;
  }

  private drain(): undefined | WriteErrorOf<S> | WriteZero {
    while (this.start) {
      const count = this.send(this.buffer, 0, this.start);
      if (typeof count !== "number") return count;
      // At each step, so that no byte is sent twice if the sink throws.
      this.start -= count;
      if (this.start) copyBytes(this.buffer, 0, this.buffer, count, this.start);
    }
    return undefined;
  }

  private send(buf: Uint8Array, offset: number, length: number): number | WriteErrorOf<S> | WriteZero {
    for (;;) {
      const count = this.inner.write(buf, offset, length);
      if (count === length) return length;
      if (typeof count === "number") return checkCount(count, length) || WriteZero;
      if (count.kind !== "Interrupted") return count as WriteErrorOf<S> | WriteZero;
    }
  }
}

useAsMethods(BufWriter.prototype, { write: writeWindow });
