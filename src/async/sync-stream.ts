import { RingBuffer } from "../buffer/ring-buffer.js";
import { BufferFull } from "../io/errors/buffer-full.js";
import type { IoError } from "../io/errors/error.js";
import { checkCount } from "../io/transfer/exact.js";
import {
  type InvalidInput,
  Overrun,
  type UnexpectedEof,
  WouldBlock,
  WriteZero,
} from "../io/errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, BufRead, ReadReady, WriteReady } from "../io/traits/traits.js";
import { AlreadyWaiting } from "./errors.js";
import type { AsyncRead, AsyncWrite, WaitOptions } from "./traits.js";

/** How to set up a `SyncStream`. */
export interface SyncStreamOptions {
  /** The read ring's capacity or storage. 256 by default. */
  readonly readBuffer?: number | Uint8Array;
  /** The write ring's capacity or storage. 256 by default. */
  readonly writeBuffer?: number | Uint8Array;
}

/**
 * Lets synchronous code, such as a frame reader, run on asynchronous streams. Its own calls touch only two rings
 * and allocate nothing. When one gives `WouldBlock`, await `fillReadBuf` or `flushWriteBuf` and repeat it.
 */
export class SyncStream<R extends IoError = never, W extends IoError = never>
  implements
    AtomicRead<WouldBlock | Overrun>,
    BufRead<WouldBlock | Overrun>,
    ReadReady<never>,
    AtomicWrite<WouldBlock>,
    WriteReady<never>
{
  readonly buffer: Uint8Array;
  private readonly source: AsyncRead<R>;
  private readonly sink: AsyncWrite<W>;
  private readonly incoming: RingBuffer;
  private readonly outgoing: RingBuffer;
  private readonly busy: { filling: boolean; flushing: boolean } = { filling: false, flushing: false };

  /** `source` and `sink` may be the same object. */
  constructor(source: AsyncRead<R>, sink: AsyncWrite<W>, options: SyncStreamOptions = {}) {
    this.incoming = new RingBuffer(options.readBuffer ?? 256);
    this.outgoing = new RingBuffer(options.writeBuffer ?? 256);
    this.buffer = this.incoming.buffer;
    this.source = source;
    this.sink = sink;
  }

  get start(): number {
    return this.incoming.start;
  }

  /** How many bytes wait for `flushWriteBuf`. */
  get unwritten(): number {
    return this.outgoing.length;
  }

  read(buf: Uint8Array, offset?: number, length?: number): number | WouldBlock | Overrun {
    const count = this.incoming.read(buf, offset, length);
    return typeof count === "number" ? count : this.passGap(count);
  }

  /** Copies buffered bytes, also across the wrap, without consuming them. Returns how many; 0 if there are none. */
  peek(buf: Uint8Array, offset?: number, length?: number): number {
    return this.incoming.peek(buf, offset, length);
  }

  fillBuf(): number | WouldBlock | Overrun {
    const count = this.incoming.fillBuf();
    return typeof count === "number" ? count : this.passGap(count);
  }

  consume(count: number): void {
    this.incoming.consume(count);
  }

  readReady(): boolean {
    return this.incoming.readReady();
  }

  checkReadable(length: number): undefined | WouldBlock | InvalidInput | UnexpectedEof {
    return this.incoming.checkReadable(length);
  }

  write(buf: Uint8Array, offset?: number, length?: number): number | WouldBlock {
    return this.outgoing.write(buf, offset, length) as number | WouldBlock;
  }

  /** Succeeds at once, so that code which flushes after each message does not stall. `flushWriteBuf` sends. */
  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return this.outgoing.writeReady();
  }

  checkWritable(length: number): undefined | WouldBlock | InvalidInput {
    return this.outgoing.checkWritable(length) as undefined | WouldBlock | InvalidInput;
  }

  /**
   * Reads the source once, and resolves with the count added: 0 at the end of the stream. An `Overrun` also goes
   * to the synchronous reader at its place, and nothing more is added until that reader has met it.
   */
  fillReadBuf(options?: WaitOptions): Promise<number | R | BufferFull | AlreadyWaiting> {
    const ring = this.incoming;
    const step = (): Promise<number | IoError | undefined> => {
      if (ring.whenEmpty !== WouldBlock) return Promise.resolve(ring.whenEmpty);
      if (!ring.free) return Promise.resolve(BufferFull);
      if (!ring.length) ring.clear();
      const tail = (ring.start + ring.length) % ring.capacity;
      const room = Math.min(ring.free, ring.capacity - tail);
      return this.source.read(ring.buffer, tail, room, options).then((count) => {
        if (typeof count !== "number") {
          if (count.kind === "Overrun") ring.whenEmpty = Overrun;
          return count.kind === "Interrupted" ? undefined : count;
        }
        if (!checkCount(count, room)) ring.close();
        // Reading never moves the tail, even if it has emptied the ring meanwhile.
        ring.setSpan(ring.start, ring.length + count);
        return count;
      });
    };
    return this.repeat("filling", step);
  }

  /** Writes out the write ring, flushes the sink, and resolves with the count. After an error the rest is kept. */
  flushWriteBuf(options?: WaitOptions): Promise<number | W | WriteZero | AlreadyWaiting> {
    const ring = this.outgoing;
    let sent = 0;
    const step = (): Promise<number | IoError | undefined> => {
      const offered = ring.fillBuf();
      if (typeof offered !== "number")
        return this.sink.flush(options).then((error) => {
          if (error) return error.kind === "Interrupted" ? undefined : error;
          // Bytes may have been written while the sink was flushing.
          return ring.length ? undefined : sent;
        });
      return this.sink.write(ring.buffer, ring.start, offered, options).then((count) => {
        if (typeof count !== "number") return count.kind === "Interrupted" ? undefined : count;
        ring.consume(checkCount(count, offered));
        sent += count;
        return count ? undefined : WriteZero;
      });
    };
    return this.repeat("flushing", step);
  }

  /** Runs `step` until it gives a result. The promises are not chained, so memory stays level. */
  private repeat<T>(task: "filling" | "flushing", step: () => Promise<unknown>): Promise<T> {
    const busy = this.busy;
    if (busy[task]) return Promise.resolve(AlreadyWaiting as T);
    busy[task] = true;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        busy[task] = false;
        reject(error);
      };
      const next = (result: unknown): void => {
        if (result !== undefined) {
          busy[task] = false;
          return resolve(result as T);
        }
        try {
          step().then(next, fail);
        } catch (error) {
          fail(error);
        }
      };
      next(undefined);
    });
  }

  private passGap(result: WouldBlock | Overrun): WouldBlock | Overrun {
    if (result === Overrun) this.incoming.whenEmpty = WouldBlock;
    return result;
  }
}
