import type { Readable } from "node:stream";
import { checkRange, copyBytes } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { checkInteger } from "../../src/io/check.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";
import type { BufRead, Read, ReadReady } from "../../src/io/traits/traits.js";
import { asNodeReadable, closeInput, isTerminalStream, NotBytes, onInputEnd } from "./input.js";

const NOTHING = new Uint8Array(0);

/** How to set up a `NodeReader`. */
export interface NodeReaderOptions {
  readonly onReadable?: () => void;
}

/**
 * A Node or WHATWG readable stream as a `Read` and `BufRead`. It lends each chunk as it is, and asks for the next
 * only when that is used up, so a slow reader slows the source and no byte is dropped.
 */
export class NodeReader
  implements Read<WouldBlock | BusError>, BufRead<WouldBlock | BusError>, ReadReady<never>
{
  /** Called from the event loop when bytes, an error or the end arrive. Read until `WouldBlock` to be called again. */
  onReadable: (() => void) | undefined;
  /** Whether the stream is a terminal. */
  readonly isTerminal: boolean;
  private readonly stream: Readable;
  private chunk: Uint8Array = NOTHING;
  private at: number = 0;
  /** What reads give once the chunks are used up. */
  private ending: WouldBlock | BusError | 0 = WouldBlock;
  private released: boolean = false;
  private readonly notify = (): void => this.onReadable?.();

  /** Takes ownership of `stream`: nothing else may read it. */
  constructor(stream: Readable | ReadableStream<Uint8Array>, options: NodeReaderOptions = {}) {
    this.stream = asNodeReadable(stream);
    this.isTerminal = isTerminalStream(stream);
    this.onReadable = options.onReadable;
    this.stream.on("readable", this.notify);
    onInputEnd(this.stream, (ending) => {
      if (this.ending !== WouldBlock) return;
      this.ending = ending;
      this.notify();
    });
  }

  get buffer(): Uint8Array {
    return this.chunk;
  }

  get start(): number {
    return this.at;
  }

  read(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | WouldBlock | BusError {
    checkRange(buf, offset, length);
    const available = length && this.fillBuf();
    if (typeof available !== "number") return available;
    const count = Math.min(available, length);
    copyBytes(buf, offset, this.chunk, this.at, count);
    this.at += count;
    return count;
  }

  fillBuf(): number | WouldBlock | BusError {
    while (this.at === this.chunk.length) {
      // A stream that has failed still gives up the bytes that came before the failure.
      const chunk: unknown = this.released ? null : this.stream.read();
      if (chunk === null) return this.ending;
      if (chunk instanceof Uint8Array) {
        this.chunk = chunk;
        this.at = 0;
      } else {
        this.ending = NotBytes;
        this.released = true;
      }
    }
    return this.chunk.length - this.at;
  }

  consume(count: number): void {
    checkInteger("count", count, 0, this.chunk.length - this.at);
    this.at += count;
  }

  readReady(): boolean {
    return this.fillBuf() !== WouldBlock;
  }

  /** Destroys the stream, or pauses it if it is standard input. The current chunk can still be read, then reads give 0. */
  close(): void {
    if (this.ending === WouldBlock) this.ending = 0;
    this.released = true;
    this.onReadable = undefined;
    this.stream.off("readable", this.notify);
    closeInput(this.stream);
  }
}
