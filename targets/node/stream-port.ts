import type { Duplex, Readable, Writable } from "node:stream";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { WouldBlock } from "../../src/io/stream-errors.js";
import { Uart } from "../../src/uart/uart.js";
import { NodeReader } from "./node-reader.js";
import { NodeWriter } from "./node-writer.js";

/** How often a full receive ring is checked for room. */
const RETRY_MS = 2;
/** How long `close` lets bytes that the port has taken go on leaving. */
const LINGER_MS = 1000;

/** How to set up a `StreamPort`. */
export interface StreamPortOptions {
  /** By default, whether both streams are terminals. */
  readonly isTerminal?: boolean;
  /** Puts a terminal in raw mode until `close`: each key arrives at once and unechoed, and Ctrl-C is a byte. */
  readonly raw?: boolean;
}

/**
 * A `Uart`'s port over Node or WHATWG streams: standard input and output, a child process, a socket.
 * Unlike a wire, it holds input back while the receive ring is full, so nothing is lost.
 */
export class StreamPort implements UartPort {
  readonly isTerminal: boolean;
  /** Resolves after `close()`, once the streams have been let go. It never rejects. */
  readonly closed: Promise<void>;
  private readonly reader: NodeReader;
  private readonly writer: NodeWriter;
  private readonly rawTerminal: { setRawMode(raw: boolean): unknown } | undefined;
  private listener: UartListener | undefined;
  private retry: NodeJS.Timeout | undefined;
  private closing: boolean = false;
  private markClosed!: () => void;

  /** Takes ownership of the streams. A duplex stream is given once. */
  constructor(duplex: Duplex, output?: undefined, options?: StreamPortOptions);
  constructor(
    input: Readable | ReadableStream<Uint8Array>,
    output: Writable | WritableStream<Uint8Array>,
    options?: StreamPortOptions,
  );
  constructor(
    input: Readable | ReadableStream<Uint8Array>,
    output: Writable | WritableStream<Uint8Array> = input as Duplex,
    options: StreamPortOptions = {},
  ) {
    if (!("write" in output || "getWriter" in output))
      throw new Error("a StreamPort needs a stream to write to");
    this.reader = new NodeReader(input, { onReadable: this.deliver });
    this.writer = new NodeWriter(output, { onWritable: () => this.listener?.writable() });
    this.isTerminal = options.isTerminal ?? (this.reader.isTerminal && this.writer.isTerminal);
    this.closed = new Promise((resolve) => (this.markClosed = resolve));
    if (options.raw && this.reader.isTerminal) this.rawTerminal = input as NodeJS.ReadStream;
    this.rawTerminal?.setRawMode(true);
  }

  listen(listener: UartListener): void {
    this.listener = listener;
    setImmediate(this.deliver);
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    if (this.closing) return BusClosed;
    const count = this.writer.write(buf, offset, length);
    if (typeof count === "number") return count;
    return count.kind === "WouldBlock" ? 0 : this.failureOf(count);
  }

  /** Stops input, and gives output a second to leave. Standard streams stay open for the rest of the program. */
  close(): void {
    if (this.closing) return;
    this.closing = true;
    this.listener = undefined;
    this.stopWaiting();
    this.rawTerminal?.setRawMode(false);
    this.reader.release();
    const finish = (): void => {
      clearTimeout(deadline);
      this.writer.onWritable = undefined;
      void this.letGo().then(this.markClosed);
    };
    const deadline = setTimeout(finish, LINGER_MS);
    this.writer.onWritable = finish;
    if (this.writer.flush() !== WouldBlock) finish();
  }

  /** Frees the streams. @internal */
  protected async letGo(): Promise<void> {
    this.writer.close();
    // A duplex stream must get to send its end before it is destroyed.
    await new Promise(setImmediate);
    this.reader.close();
  }

  /** Words a stream's failure for the user. @internal */
  protected failureOf(error: BusError): BusError {
    return error;
  }

  private readonly deliver = (): void => {
    this.stopWaiting();
    const { listener, reader } = this;
    if (!listener) return;
    const available = reader.fillBuf();
    if (available === WouldBlock) return;
    if (typeof available !== "number" || !available) {
      reader.onReadable = undefined;
      return listener.ended(available ? this.failureOf(available as BusError) : undefined);
    }
    if (!roomIn(listener)) return this.waitForRoom();
    // Scheduled first, so that a callback that throws does not stop the port.
    setImmediate(this.deliver);
    for (
      let left = available, count;
      (count = Math.min(left, roomIn(listener))) && this.listener;
      left -= count
    ) {
      reader.consume(count);
      listener.received(reader.buffer, reader.start - count, count);
    }
  };

  /** Input that nobody reads must not keep the process alive, but input that somebody awaits must. */
  private waitForRoom(): void {
    this.retry = setTimeout(this.deliver, RETRY_MS).unref();
    process.once("beforeExit", this.deliver);
  }

  private stopWaiting(): void {
    if (!this.retry) return;
    clearTimeout(this.retry);
    this.retry = undefined;
    process.off("beforeExit", this.deliver);
  }
}

function roomIn(listener: UartListener): number {
  return listener instanceof Uart ? listener.receiveRing.free : Infinity;
}
