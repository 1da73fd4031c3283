import { finished, Writable } from "node:stream";
import { checkRange } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { defineError } from "../../src/io/errors/error.js";
import { BrokenPipe, WouldBlock } from "../../src/io/errors/stream-errors.js";
import type { Write, WriteReady } from "../../src/io/traits/traits.js";
import { fromFatalError } from "./errors.js";
import { isTerminalStream } from "./input.js";

const OutputLeft = defineError(
  "TimedOut",
  "output was lost, because it did not leave in time: check the other end, or raise closeTimeoutMs",
);

/** How to set up a `NodeWriter`. */
export interface NodeWriterOptions {
  readonly onWritable?: () => void;
}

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
  /** How many bytes the stream has been given, and has not yet reported on. @internal */
  unconfirmed: number = 0;
  private writeFailed: boolean = false;
  private failure: BusError | undefined;
  private closed: boolean = false;
  private ended: boolean = false;

  /** Takes ownership of `stream`. */
  constructor(stream: Writable | WritableStream<Uint8Array>, options: NodeWriterOptions = {}) {
    this.stream = "getWriter" in stream ? Writable.fromWeb(stream) : stream;
    this.isTerminal = isTerminalStream(stream);
    this.onWritable = options.onWritable;
    finished(this.stream, { readable: false }, (error) => {
      if (error) this.failure ??= fromFatalError(error);
      this.closed = this.ended = true;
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
    // One tick's writes leave together, and a loopback cannot call its reader from within this call. Standard
    // output is written at once, because the program may be about to exit.
    if (!this.stream.writableCorked && !this.isStandard) {
      this.stream.cork();
      process.nextTick(() => this.stream.uncork());
    }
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
    if (!this.closed && !this.isStandard) this.stream.end();
    this.closed = true;
  }

  /**
   * Closes it, and resolves once all has gone, or with the reason why some was lost. A stream that takes more than
   * `timeoutMs` is destroyed. @internal
   */
  finish(timeoutMs: number): Promise<undefined | BusError> {
    this.close();
    return new Promise((resolve) => {
      const settle = (): void => {
        // A standard stream stays open, so what it still holds is not lost.
        const lost = this.writeFailed || (this.unconfirmed && !this.isStandard);
        resolve(lost ? (this.failure ?? OutputLeft) : undefined);
      };
      const deadline = setTimeout(() => {
        settle();
        if (!this.isStandard) this.stream.destroy();
      }, timeoutMs);
      this.onWritable = () => {
        if (!this.ended && (this.unconfirmed || !this.isStandard)) return;
        clearTimeout(deadline);
        settle();
      };
      this.onWritable();
    });
  }

  private get isStandard(): boolean {
    const { fd } = this.stream as { fd?: unknown };
    return fd === 1 || fd === 2;
  }

  private refusal(): undefined | WouldBlock | BusError {
    if (this.failure) return this.failure;
    if (this.closed || !this.stream.writable) return BrokenPipe;
    return this.unconfirmed && this.stream.writableNeedDrain ? WouldBlock : undefined;
  }

  private confirm(count: number, error?: Error | null): void {
    if (error) {
      this.failure ??= fromFatalError(error);
      this.writeFailed = true;
    }
    this.unconfirmed -= count;
    if (!this.unconfirmed) this.onWritable?.();
  }
}
