import { consumeWindow, copyBytes, peekWindow, readWindow } from "#kernels";
import { LF } from "../../../kernels/ascii.js";
import { useAsMethods } from "../../../kernels/contract.js";
import { BufferFull } from "../errors/buffer-full.js";
import { checkInteger, storageOf } from "../check.js";
import type { ReadErrorOf, SeekErrorOf } from "../traits/error-of.js";
import type { IoError } from "../errors/error.js";
import { checkCount } from "../transfer/exact.js";
import { MAX_EXACT } from "../limits.js";
import type { Seek, SeekFrom } from "../traits/seek.js";
import { type InvalidInput, UnexpectedEof } from "../errors/stream-errors.js";
import type { AtomicRead, BufRead, Read, ReadReady } from "../traits/traits.js";

/** How to set up a `BufReader` or `BufWriter`. */
export interface BufferOptions {
  /** The capacity or storage. 256 by default. */
  readonly buffer?: number | Uint8Array;
}

export interface BufReader<S extends Read = Read> {
  /** With nothing buffered, a read of the capacity or more goes straight to the source. */
  read(buf: Uint8Array, offset?: number, length?: number): number | ReadErrorOf<S>;
  /** Copies buffered bytes without consuming them or reading the source. Returns how many; 0 if there are none. */
  peek(buf: Uint8Array, offset?: number, length?: number): number;
  /** Releases `count` of the bytes that `fillBuf()` reported. */
  consume(count: number): void;
}

/** Makes any `Read` a `BufRead` with look-ahead, and turns many small reads into few large ones. */
export class BufReader<S extends Read = Read>
  implements AtomicRead<ReadErrorOf<S>>, BufRead<ReadErrorOf<S>>, ReadReady<never>
{
  /** Where in `buffer` the next byte lies. Only `consume` and reading may move it. */
  start: number;
  /** @internal */
  end: number;
  readonly buffer: Uint8Array;
  /** The source. Reading it directly passes over what is buffered. */
  readonly inner: S;
  /** A line ended at a CR that was the last byte here, so an LF that comes next is dropped. @internal */
  dropsLineFeed: boolean;
  /** An `Overrun` that look-ahead has met. It belongs after the buffered bytes. */
  private gap: IoError | undefined;
  /** An error that `readReady` met, and could not return. */
  private deferred: IoError | undefined;

  constructor(inner: S, options: BufferOptions = {}) {
    this.start = this.end = 0;
    this.buffer = storageOf(options.buffer ?? 256);
    this.inner = inner;
    this.gap = this.deferred = undefined;
    this.dropsLineFeed = false;
  }

  /** How many bytes are buffered. They lie together at `buffer[start]`. */
  get length(): number {
    return this.end - this.start;
  }

  /** How many bytes can be buffered. */
  get capacity(): number {
    return this.buffer.length;
  }

  /** @internal */
  readEmpty(buf: Uint8Array, offset: number, length: number): number | ReadErrorOf<S> {
    this.start = this.end = 0;
    if (length >= this.buffer.length) return this.fetch(buf, offset, length);
    const available = this.fetch(this.buffer, 0, this.buffer.length);
    if (typeof available !== "number") return available;
    this.end = available;
    this.start = length < available ? length : available;
    copyBytes(buf, offset, this.buffer, 0, this.start);
    return this.start;
  }

  fillBuf(): number | ReadErrorOf<S> {
    return this.end - this.start || (this.readIntoBuf() as number | ReadErrorOf<S>);
  }

  /**
   * Reads the source once, appends to what is buffered, and returns the count added: 0 at the end of the stream.
   * Nothing is appended across a gap: it gives `Overrun` until the bytes before the gap are consumed.
   */
  readIntoBuf(): number | ReadErrorOf<S> | BufferFull {
    const held = this.end - this.start;
    if (held && this.gap) return this.gap as ReadErrorOf<S>;
    const buffer = this.buffer;
    const room = buffer.length - held;
    if (!room) return BufferFull;
    if (held && this.start) copyBytes(buffer, 0, buffer, this.start, held);
    this.start = 0;
    this.end = held;
    const count = this.fetch(buffer, held, room);
    if (typeof count === "number") this.end += count;
    else if (held && count.kind === "Overrun") this.gap = count;
    return count;
  }

  /** With nothing buffered it reads the source to find out. */
  readReady(): boolean {
    if (this.deferred || this.gap) return true;
    const result = this.fillBuf();
    if (typeof result === "number") return true;
    if (result.kind !== "WouldBlock") this.deferred = result;
    return result.kind !== "WouldBlock";
  }

  /**
   * Buffers `length` bytes if it can. For more than the capacity the answer is the source's; a source that
   * cannot tell is taken never to block.
   */
  checkReadable(length: number): undefined | ReadErrorOf<S> | InvalidInput | UnexpectedEof {
    if (length > this.buffer.length) {
      const inner = this.inner as Partial<AtomicRead<ReadErrorOf<S>>>;
      return inner.checkReadable && !this.gap && !this.deferred
        ? inner.checkReadable(length - this.length)
        : undefined;
    }
    // Only reading gets past a gap.
    while (this.end - this.start < length && !this.gap) {
      const count = this.readIntoBuf();
      if (count === 0) return UnexpectedEof;
      if (typeof count === "number" || count.kind === "Interrupted") continue;
      if (count.kind !== "Overrun") return count as ReadErrorOf<S>;
      this.gap = count;
    }
    return undefined;
  }

  /** Seeks from the place of the next byte to be read. A short move from "current" keeps what is buffered. */
  seek(this: BufReader<S & Seek>, offset: number, whence?: SeekFrom): number | SeekErrorOf<S> | InvalidInput {
    checkInteger("offset", offset, -MAX_EXACT, MAX_EXACT);
    const held = this.end - this.start;
    const relative = whence === "current";
    const near = relative && offset >= -this.start && offset <= held;
    const position = this.inner.seek(near ? 0 : relative ? offset - held : offset, whence);
    if (typeof position !== "number") return position as SeekErrorOf<S>;
    if (near) this.start += offset;
    else {
      this.start = this.end = 0;
      this.gap = this.deferred = undefined;
    }
    if (offset || !relative) this.dropsLineFeed = false;
    return position - (this.end - this.start);
  }

  private fetch(buf: Uint8Array, offset: number, length: number): number | ReadErrorOf<S> {
    const count = this.gap || this.deferred || this.inner.read(buf, offset, length);
    this.gap = this.deferred = undefined;
    if (typeof count !== "number") {
      if (count.kind === "Overrun") this.dropsLineFeed = false;
      return count as ReadErrorOf<S>;
    }
    if (count !== length) checkCount(count, length);
    if (!count || !this.dropsLineFeed) return count;
    this.dropsLineFeed = false;
    if (buf[offset] !== LF) return count;
    copyBytes(buf, offset, buf, offset + 1, count - 1);
    return count - 1 || this.fetch(buf, offset, length);
  }
}

useAsMethods(BufReader.prototype, { read: readWindow, peek: peekWindow, consume: consumeWindow });
