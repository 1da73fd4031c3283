import { TimedOut } from "../errors/device-errors.js";
import type { ReadErrorOf, Settled, WriteErrorOf } from "../traits/error-of.js";
import { checkPollPeriod, checkTimeout, isTransient } from "../transfer/retry.js";
import type { LentBuffer } from "./take.js";
import type { BufRead, Read, ReadReady, Write, WriteReady } from "../traits/traits.js";

/** The part of a `Clock` that blocking needs. */
export interface BlockingClock {
  now(): number;
  delay(ms: number): void;
}

/** How to set up a `Blocking` stream. */
export interface BlockingOptions {
  /** How long each call may wait. `Infinity` is allowed. */
  readonly timeoutMs: number;
  /** The pause between tries. 0.5 by default. */
  readonly pollMs?: number;
  /** What to poll before each new try, such as the `Uart` beneath a wrapper. By default the stream, if it has `poll`. */
  readonly device?: { poll(): void };
}

/**
 * Waits where its stream would give `WouldBlock`, as embedded-io's streams do, and gives `TimedOut` at the deadline.
 * No callback runs meanwhile, so it serves only where bytes move without the event loop.
 */
export class Blocking<S extends Read | Write> {
  /** The stream. */
  readonly inner: S;
  private readonly clock: BlockingClock;
  private readonly timeoutMs: number;
  private readonly pollMs: number;
  private readonly device: { poll?(): void };
  private deadline: number = 0;

  constructor(inner: S, clock: BlockingClock, options: BlockingOptions) {
    checkTimeout((this.timeoutMs = options.timeoutMs));
    checkPollPeriod((this.pollMs = options.pollMs ?? 0.5));
    this.inner = inner;
    this.clock = clock;
    this.device = options.device ?? (inner as { poll?(): void });
  }

  get buffer(): LentBuffer<S> {
    return (this.inner as Partial<BufRead>).buffer as LentBuffer<S>;
  }

  get start(): number {
    return (this.inner as S & BufRead).start;
  }

  /** Waits for at least one byte, or the end of the stream. */
  read(
    this: Blocking<S & Read>,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | Settled<ReadErrorOf<S>> | TimedOut {
    for (let tries = 0; ; tries++) {
      const result = this.inner.read(buf, offset, length);
      if (typeof result === "number" || !isTransient(result)) return result as number;
      if (!this.wait(tries)) return TimedOut;
    }
  }

  /** Waits for at least one byte, or the end of the stream. */
  fillBuf(this: Blocking<S & BufRead>): number | Settled<ReadErrorOf<S>> | TimedOut {
    for (let tries = 0; ; tries++) {
      const result = this.inner.fillBuf();
      if (typeof result === "number" || !isTransient(result)) return result as number;
      if (!this.wait(tries)) return TimedOut;
    }
  }

  consume(this: Blocking<S & BufRead>, count: number): void {
    this.inner.consume(count);
  }

  /** Waits until the stream takes at least one byte. */
  write(
    this: Blocking<S & Write>,
    buf: Uint8Array,
    offset?: number,
    length?: number,
  ): number | Settled<WriteErrorOf<S>> | TimedOut {
    for (let tries = 0; ; tries++) {
      const result = this.inner.write(buf, offset, length);
      if (typeof result === "number" || !isTransient(result)) return result as number;
      if (!this.wait(tries)) return TimedOut;
    }
  }

  /** Waits until the stream holds nothing back. */
  flush(this: Blocking<S & Write>): undefined | Settled<WriteErrorOf<S>> | TimedOut {
    for (let tries = 0; ; tries++) {
      const result = this.inner.flush();
      if (!result || !isTransient(result)) return result as undefined;
      if (!this.wait(tries)) return TimedOut;
    }
  }

  /** True if `read` would not wait. False if the stream cannot tell. */
  readReady(): boolean {
    const inner = this.inner as Partial<ReadReady>;
    this.poll();
    return !!inner.readReady && inner.readReady() !== false;
  }

  /** True if `write` would not wait. False if the stream cannot tell. */
  writeReady(): boolean {
    const inner = this.inner as Partial<WriteReady>;
    this.poll();
    return !!inner.writeReady && inner.writeReady() !== false;
  }

  /** Prepares another try, or returns false at the deadline. The first comes at once, after a poll. */
  private wait(tries: number): boolean {
    if (!tries) this.deadline = this.clock.now() + this.timeoutMs;
    else {
      const left = this.deadline - this.clock.now();
      if (left <= 0) return false;
      this.clock.delay(Math.min(left, this.pollMs));
    }
    this.poll();
    return true;
  }

  private poll(): void {
    if (this.device.poll) this.device.poll();
  }
}
