import { finished, Writable } from "node:stream";
import { checkRange } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { BrokenPipe, WouldBlock } from "../../src/io/stream-errors.js";
import type { Write, WriteReady } from "../../src/io/traits.js";
import { fromFatalError } from "./errors.js";

/**
 * A Node or WHATWG writable stream as a `Write`. It gives `WouldBlock` while the stream is at its high-water mark.
 * Each write is copied, because the stream keeps what it is given.
 */
export class NodeWriter implements Write<WouldBlock | BusError>, WriteReady<never> {
  /** Called from the event loop when the stream has taken every byte so far, or has failed. */
  onWritable: (() => void) | undefined;
  /** Whether the stream is a terminal. */
  readonly isTerminal: boolean;
  private readonly stream: Writable;
  private unconfirmed: number = 0;
  private failure: BusError | undefined;
  private closed: boolean = false;

  /** Takes ownership of `stream`. */
  constructor(stream: Writable | WritableStream<Uint8Array>, options: { onWritable?: () => void } = {}) {
    this.stream = "getWriter" in stream ? Writable.fromWeb(stream) : stream;
    this.isTerminal = (stream as { isTTY?: boolean }).isTTY === true;
    this.onWritable = options.onWritable;
    finished(this.stream, { readable: false }, (error) => {
      if (error) this.failure ??= fromFatalError(error);
      this.closed = true;
      this.onWritable?.();
    });
  }

  write(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | WouldBlock | BusError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const refusal = this.refusal();
    if (refusal) return refusal;
    const count = Math.min(length, Math.max(this.stream.writableHighWaterMark, 1024));
    this.unconfirmed += count;
    this.stream.write(Buffer.copyBytesFrom(buf, offset, count), (error) => this.confirm(count, error));
    return count;
  }

  /** Succeeds once the stream has confirmed every write. */
  flush(): undefined | WouldBlock | BusError {
    return this.failure ?? (this.unconfirmed ? WouldBlock : undefined);
  }

  writeReady(): boolean {
    return this.refusal() !== WouldBlock;
  }

  /** Ends the stream after what has been written, unless it is standard output or error. Safe to call twice. */
  close(): void {
    const { fd } = this.stream as { fd?: unknown };
    if (!this.closed && fd !== 1 && fd !== 2) this.stream.end();
    this.closed = true;
  }

  private refusal(): undefined | WouldBlock | BusError {
    if (this.failure) return this.failure;
    if (this.closed || !this.stream.writable) return BrokenPipe;
    return this.unconfirmed && this.stream.writableNeedDrain ? WouldBlock : undefined;
  }

  private confirm(count: number, error?: Error | null): void {
    if (error) this.failure ??= fromFatalError(error);
    this.unconfirmed -= count;
    if (!this.unconfirmed) this.onWritable?.();
  }
}
