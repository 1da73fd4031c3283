import type { Duplex, Readable, Writable } from "node:stream";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import { checkLine, type LineSettings } from "../../src/hal/line-settings.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { asNodeReadable, closeInput, isTerminalStream } from "./input.js";
import { linger } from "./linger.js";
import { NodeWriter } from "./node-writer.js";
import { StreamFeed } from "./stream-feed.js";

/** Checks the option of that name, and gives it or its default. */
export function closeTimeoutOf({ closeTimeoutMs = 1000 }: StreamPortOptions): number {
  checkInteger("closeTimeoutMs", closeTimeoutMs, 0, MAX_SIZE);
  return closeTimeoutMs;
}

/** How long an echo may take, on top of its time on the wire. */
const ECHO_MS = 500;

/** How to set up a `StreamPort`. A stream has no line, so it refuses every other line setting. */
export interface StreamPortOptions extends Pick<LineSettings, "dropEcho"> {
  /** By default, whether both streams are terminals. */
  readonly isTerminal?: boolean;
  /** Puts a terminal in raw mode until `close`: each key arrives at once and unechoed, and Ctrl-C is a byte. */
  readonly raw?: boolean;
  /** How long `close` lets bytes that the port has taken go on leaving. 1000 by default. */
  readonly closeTimeoutMs?: number;
}

/**
 * A `Uart`'s port over Node or WHATWG streams: standard input and output, a child process, a socket.
 * Unlike a wire, it holds input back while the receive ring is full, so nothing is lost.
 */
export class StreamPort implements UartPort {
  readonly isTerminal: boolean;
  /**
   * Resolves after `close()`, once the streams have been let go: with an error if bytes that the port took never
   * left, or may not have reached a socket's other end. It never rejects.
   */
  readonly closed: Promise<undefined | BusError>;
  private readonly closeTimeoutMs: number;
  private readonly input: Readable;
  private readonly feed: StreamFeed;
  private readonly writer: NodeWriter;
  private readonly rawTerminal: { setRawMode(raw: boolean): unknown } | undefined;
  private readonly isDuplex: boolean;
  private readonly dropsEcho: boolean;
  private hasWritten: boolean = false;
  private closing: boolean = false;
  private markClosed!: (loss: undefined | BusError) => void;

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
    const { baud } = options as LineSettings;
    if (baud !== undefined) throw new Error(`this port cannot honour baud: ${baud}`);
    this.dropsEcho = checkLine(options, ["dropEcho"]).dropEcho;
    this.closeTimeoutMs = closeTimeoutOf(options);
    this.input = asNodeReadable(input);
    this.isDuplex = (input as object) === output;
    this.feed = new StreamFeed(this.input, (error) => this.failureOf(error));
    this.writer = new NodeWriter(output);
    this.isTerminal = options.isTerminal ?? (isTerminalStream(input) && this.writer.isTerminal);
    this.closed = new Promise((resolve) => (this.markClosed = resolve));
    if (options.raw && isTerminalStream(input)) this.rawTerminal = input as NodeJS.ReadStream;
    this.rawTerminal?.setRawMode(true);
  }

  listen(listener: UartListener): void {
    this.writer.onWritable = () => listener.writable();
    this.feed.start(listener);
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    if (this.closing) return BusClosed;
    const count = this.writer.write(buf, offset, length);
    if (typeof count !== "number") return count.kind === "WouldBlock" ? 0 : this.failureOf(count);
    this.hasWritten ||= count > 0;
    if (this.dropsEcho) this.feed.expectEcho(count, ECHO_MS + this.sendingMs(this.writer.unconfirmed));
    return count;
  }

  /** Stops input, and gives output `closeTimeoutMs` to leave. Standard streams stay open for the rest of the program. */
  close(): void {
    if (this.closing) return;
    this.closing = true;
    this.feed.stop();
    this.rawTerminal?.setRawMode(false);
    const timeoutMs = Math.min(this.closeTimeoutMs + this.sendingMs(this.writer.unconfirmed), MAX_SIZE);
    const peer = this.hasWritten ? linger(this.input, this.isDuplex, timeoutMs) : undefined;
    void this.writer.finish(timeoutMs).then(async (unsent) => {
      const loss = unsent ?? (await peer);
      await this.letGo();
      this.markClosed(loss && (loss.kind === "TimedOut" ? loss : this.failureOf(loss)));
    });
  }

  /** How long `count` bytes are known to need. @internal */
  protected sendingMs(_count: number): number {
    return 0;
  }

  /** Frees what is left once the output has finished. @internal */
  protected async letGo(): Promise<void> {
    closeInput(this.input);
  }

  /** Words a stream's failure for the user. @internal */
  protected failureOf(error: BusError): BusError {
    return error;
  }
}
