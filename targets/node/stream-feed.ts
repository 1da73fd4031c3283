import type { Readable } from "node:stream";
import type { BusError } from "../../src/hal/bus-error.js";
import type { UartListener } from "../../src/hal/uart-port.js";
import { NotBytes, onInputEnd } from "./input.js";

/** How often a full receive ring is checked for room. */
const RETRY_MS = 2;
const NOTHING = new Uint8Array(0);

/** Hands a stream's chunks to a `Uart` as they come, and pauses the stream while the receive ring is full. */
export class StreamFeed {
  private readonly stream: Readable;
  private readonly reword: (error: BusError) => BusError;
  private listener: UartListener | undefined;
  private chunk: Uint8Array = NOTHING;
  private at: number = 0;
  /** How many of the next bytes are an echo, and when those that have not come are no longer awaited. */
  private echo: number = 0;
  private echoEnds: number = 0;
  private ending: BusError | 0 | undefined;
  private stopWaiting: (() => void) | undefined;

  constructor(stream: Readable, reword: (error: BusError) => BusError) {
    this.stream = stream;
    this.reword = reword;
    onInputEnd(stream, (ending) => {
      this.ending ??= ending;
      stream.off("data", this.onData);
      this.carryOn();
    });
  }

  start(listener: UartListener): void {
    this.listener = listener;
    if (this.ending === undefined) this.stream.on("data", this.onData).resume();
    else setImmediate(this.carryOn);
  }

  /** Drops `count` more bytes of the input, if they come within `ms`. */
  expectEcho(count: number, ms: number): void {
    this.echo = this.awaitedEcho() + count;
    this.echoEnds = performance.now() + ms;
  }

  stop(): void {
    this.listener = undefined;
    this.stopWaiting?.();
    this.stream.off("data", this.onData).pause();
  }

  private awaitedEcho(): number {
    return this.echo && performance.now() < this.echoEnds ? this.echo : 0;
  }

  private readonly onData = (chunk: unknown): void => {
    // The listener's callback has pushed to the stream, and the chunk before is not finished.
    if (this.at < this.chunk.length) {
      this.stream.pause().unshift(chunk);
      this.waitForRoom(true);
    } else if (this.accept(chunk)) this.deliver();
    else this.carryOn();
  };

  private accept(chunk: unknown): boolean {
    const isBytes = chunk instanceof Uint8Array;
    if (isBytes) {
      this.chunk = chunk;
      const echo = this.awaitedEcho();
      this.at = Math.min(echo, chunk.length);
      this.echo = echo - this.at;
    } else {
      this.ending = NotBytes;
      this.stream.off("data", this.onData).pause();
    }
    return isBytes;
  }

  /** Returns whether the whole chunk has gone. */
  private deliver(): boolean {
    const before = this.at;
    try {
      for (
        let count;
        this.listener && (count = Math.min(this.chunk.length - this.at, this.listener.room?.() ?? Infinity));
      ) {
        this.at += count;
        this.listener.received(this.chunk, this.at - count, count);
      }
    } finally {
      // Also when the callback throws, so that the next chunk cannot replace this one.
      if (this.listener && this.at < this.chunk.length) this.waitForRoom(this.at > before);
    }
    return this.at === this.chunk.length;
  }

  /** Goes on after a pause, or after the stream's end. */
  private readonly carryOn = (): void => {
    this.stopWaiting?.();
    // The stream resumes on the next tick, and `deliver` pauses it again if it must.
    if (this.listener && this.ending === undefined) this.stream.resume();
    while (this.deliver() && this.listener && this.ending !== undefined) {
      // A stream that has failed still gives up the bytes that came before the failure.
      const rest: unknown = this.ending === NotBytes ? null : this.stream.read();
      if (rest !== null) this.accept(rest);
      else {
        const { listener } = this;
        this.stop();
        listener.ended(this.ending ? this.reword(this.ending) : undefined);
      }
    }
  };

  /** Input that nobody reads must not keep the process alive, but input that somebody awaits must. */
  private waitForRoom(soon: boolean): void {
    this.stopWaiting?.();
    this.stream.pause();
    const immediate = soon ? setImmediate(this.carryOn) : undefined;
    const timer = setTimeout(this.carryOn, RETRY_MS).unref();
    process.on("beforeExit", this.carryOn);
    this.stopWaiting = () => {
      this.stopWaiting = undefined;
      clearImmediate(immediate);
      clearTimeout(timer);
      process.off("beforeExit", this.carryOn);
    };
  }
}
