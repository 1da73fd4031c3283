import { checkInteger } from "../../src/io/check.js";
import { type Bytes, bytesFrom, durationOf } from "./arguments.js";
import { type Backend, checked, perform } from "./backend.js";
import { afterProgress, HilError } from "./error.js";
import { checkLine, checkPattern, findLine, type LinePattern } from "./lines.js";
import { Queue } from "./queue.js";
import { quoted } from "./text.js";
import type { PortInfo } from "./unit-info.js";

const LF = 0x0a;
const CR = 0x0d;
const WAIT_MS = 2000;
/** The most bytes in one write, and the most that wait to be read or matched. */
const MAX_BYTES = 1 << 20;
/** How much is still fetched after a deadline, since it may have reached the board in time. */
const MAX_BACKLOG = 4096;
/** Small enough that what comes back meanwhile fits in a `Uart`'s default ring. */
const WRITE_STEP = 64;

/** How long to wait on a serial port. */
export interface RemoteUartOptions {
  /** 2000 by default. */
  readonly timeoutMs?: number;
}

/** How to send a line. */
export interface SendLineOptions extends RemoteUartOptions {
  /** A carriage return and a line feed by default. */
  readonly ending?: string;
}

/**
 * A board's second serial port. Received bytes wait in the board's ring until they are fetched; if that overflows,
 * the operation that reaches the gap rejects with the kind `Overrun`.
 */
export class RemoteUart {
  readonly info: PortInfo;
  private readonly backend: Backend;
  private readonly reading = new Queue();
  private readonly writing = new Queue();
  /** Fetched, and not yet given to the user. */
  private held: Buffer = Buffer.alloc(0);
  /** An error that came after bytes which the user had yet to get. */
  private postponed: HilError | undefined;
  /** Whether the last byte fetched ended a matched line with a carriage return, so that a line feed is part of that. */
  private inLineEnd: boolean = false;

  /** @internal */
  constructor(backend: Backend, info: PortInfo) {
    this.backend = backend;
    this.info = info;
  }

  /** Sends bytes, or text as UTF-8, up to 1 MiB. `timeoutMs` limits each wait for room. */
  async write(data: Bytes | string, options: RemoteUartOptions = {}): Promise<void> {
    const bytes = bytesFrom(typeof data === "string" ? Buffer.from(data) : data, 0, MAX_BYTES);
    const waitMs = durationOf("timeoutMs", options.timeoutMs, WAIT_MS);
    const { name: unit, maxTransfer } = this.info;
    return this.writing.run(async () => {
      for (let sent = 0; sent < bytes.length;) {
        const send = bytes.subarray(sent, sent + Math.min(maxTransfer, WRITE_STEP));
        try {
          const { result } = await perform(this.backend, { unit, op: "uart.write", send }, waitMs);
          if (!result) throw new HilError("WriteZero", "failed", `"${unit}" takes no more bytes`);
          sent += result;
        } catch (error) {
          throw sent ? afterProgress(error, "failed", `after ${sent} of ${bytes.length} bytes`) : error;
        }
      }
    });
  }

  /** Waits for exactly `length` bytes, up to 1 MiB. After a timeout, those that did arrive can still be read. */
  async read(length: number, options: RemoteUartOptions = {}): Promise<Uint8Array> {
    checkInteger("length", length, 0, MAX_BYTES);
    return this.waitFor(`${length} bytes`, options, () =>
      this.held.length >= length ? this.take(length) : undefined,
    );
  }

  /** Gives all that has arrived and not been read, up to 1 MiB, without waiting for more. */
  async readAvailable(): Promise<Uint8Array> {
    return this.reading.run(async () => {
      try {
        // A short read has emptied the ring. Waiting for an empty one would never end on a busy line.
        while (this.held.length < MAX_BYTES && (await this.fetch(0)) === this.info.maxTransfer);
      } catch (error) {
        if (!this.held.length || !(error instanceof HilError)) throw error;
        this.postponed = error;
      }
      return this.take(this.held.length);
    });
  }

  /** Sends one line. Text with a line break in it throws, since it would be two commands. */
  async sendLine(line: string, options: SendLineOptions = {}): Promise<void> {
    checkLine(line);
    await this.write(line + (options.ending ?? "\r\n"), options);
  }

  /**
   * Waits for a line that contains the text or matches the pattern, and gives it without its ending. Earlier
   * lines and empty ones are passed over. A line ends with a carriage return, a line feed or both.
   */
  async expect(pattern: LinePattern, options: RemoteUartOptions = {}): Promise<string> {
    checkPattern(pattern);
    return this.nextLine(pattern, options);
  }

  /** Waits for text that no line ending follows, such as `"> "`, and gives all that came before it. */
  async expectPrompt(prompt: string, options: RemoteUartOptions = {}): Promise<string> {
    if (typeof prompt !== "string" || !prompt) throw new Error("a prompt must be text");
    return this.waitFor(quoted(prompt), options, () => {
      const at = this.held.indexOf(prompt);
      return at < 0
        ? undefined
        : Buffer.from(this.take(at + Buffer.byteLength(prompt))).toString("utf8", 0, at);
    });
  }

  /** Drops what has arrived so far, sends a line, and expects a reply. The first echo of the line never counts. */
  async command(line: string, reply: LinePattern, options: SendLineOptions = {}): Promise<string> {
    checkLine(line);
    checkPattern(reply);
    await this.discard();
    await this.sendLine(line, options);
    return this.nextLine(reply, options, line);
  }

  /** Drops all that has arrived and not been read, and any overrun with it. */
  async discard(): Promise<void> {
    // The bytes before a gap, the gap, and the bytes after it.
    for (let part = 0; part < 3; part++)
      try {
        if (!(await this.readAvailable()).length) return;
      } catch (error) {
        if (!(error instanceof HilError && error.kind === "Overrun")) throw error;
      }
  }

  private nextLine(pattern: LinePattern, options: RemoteUartOptions, echo?: string): Promise<string> {
    return this.waitFor(typeof pattern === "string" ? quoted(pattern) : String(pattern), options, () => {
      const found = findLine(this.held, pattern, echo);
      if (!found) return undefined;
      this.inLineEnd = this.take(found.end).at(-1) === CR && !this.held.length;
      return found.line;
    });
  }

  private waitFor<T>(what: string, options: RemoteUartOptions, find: () => T | undefined): Promise<T> {
    const timeoutMs = durationOf("timeoutMs", options.timeoutMs, WAIT_MS);
    return this.reading.run(async () => {
      const deadline = performance.now() + timeoutMs;
      for (let goOn = true, late = 0; ;) {
        const found = find();
        if (found !== undefined) return found;
        if (!goOn || this.held.length >= MAX_BYTES) {
          const got = this.held.length
            ? `${this.held.length} bytes: ${quoted(this.held.toString(), 200)}`
            : "nothing";
          const limit = goOn ? "1 MiB" : `${timeoutMs} ms`;
          throw new HilError(
            goOn ? "OutOfMemory" : "TimedOut",
            "failed",
            `expected ${what} on "${this.info.name}" within ${limit}, but got ${got}`,
          );
        }
        const left = deadline - performance.now();
        const count = await this.fetch(left).catch((error: unknown) => {
          // What lies before a gap must not be joined to what follows it.
          const dropped = this.take(this.held.length).length;
          throw dropped
            ? afterProgress(error, "failed", `the ${dropped} unread bytes before it are dropped`)
            : error;
        });
        if (left <= 0) late += count;
        goOn = left > 0 ? count > 0 : count === this.info.maxTransfer && late < MAX_BACKLOG;
      }
    });
  }

  /** Fetches some bytes from the board, and gives how many: 0 if none came within `waitMs`. */
  private async fetch(waitMs: number): Promise<number> {
    const postponed = this.postponed;
    this.postponed = undefined;
    if (postponed) throw postponed;
    const call = { unit: this.info.name, op: "uart.read", length: this.info.maxTransfer } as const;
    const answer = await this.backend.call(call, waitMs);
    if (answer.error?.kind === "WouldBlock") return 0;
    const { inLineEnd } = this;
    this.inLineEnd = false;
    const received = checked(call, answer).received as Uint8Array;
    if (!received.length)
      throw new HilError("UnexpectedEof", "failed", `"${call.unit}" has been closed on the board`);
    this.held = Buffer.concat([this.held, received.subarray(inLineEnd && received[0] === LF ? 1 : 0)]);
    return received.length;
  }

  private take(length: number): Uint8Array {
    const taken = new Uint8Array(this.held.subarray(0, length));
    this.held = this.held.subarray(length);
    return taken;
  }
}
