import { readReceived, ringWrite } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { RingBuffer } from "../buffer/ring-buffer.js";
import type { BusError } from "../hal/bus-error.js";
import type { UartPort } from "../hal/uart-port.js";
import {
  BrokenPipe,
  type InvalidInput,
  Overrun,
  type UnexpectedEof,
  WouldBlock,
} from "../io/errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, BufRead, ReadReady, WriteReady } from "../io/traits/traits.js";

/** What a `Uart` can return: `WouldBlock`, `Overrun` at a gap, or the failure of its port. */
export type UartError = WouldBlock | Overrun | BusError;

/** How to set up a `Uart`. */
export interface UartOptions {
  /** The receive ring's capacity or storage. 256 by default. */
  readonly receiveBuffer?: number | Uint8Array;
  /** The transmit ring's capacity or storage. 256 by default. */
  readonly transmitBuffer?: number | Uint8Array;
  readonly onReadable?: () => void;
  readonly onWritable?: () => void;
}

export interface Uart {
  /** Moves buffered bytes, up to any gap, into the range. Returns how many, or why there are none. */
  read(buf: Uint8Array, offset?: number, length?: number): number | UartError;
}

/**
 * A target's serial port behind a receive ring and a transmit ring.
 *
 * Bytes that do not fit are counted, and the reader gets `Overrun` once, at the gap. If more are lost before
 * the reader gets there, the gap widens to cover both losses and the bytes between them.
 */
export class Uart
  implements
    AtomicRead<UartError>,
    BufRead<UartError>,
    ReadReady<never>,
    AtomicWrite<UartError>,
    WriteReady<never>
{
  /** The bytes before any gap. Frame readers scan it directly. @internal */
  readonly receiveRing: RingBuffer;
  /** Called from the event loop when bytes, a gap or the end of the stream arrive. */
  onReadable: (() => void) | undefined;
  /** Called from the event loop when the transmit ring has gained room, or has failed. */
  onWritable: (() => void) | undefined;
  /** How many received bytes were lost. A loss that the platform cannot size adds to `overruns` only. */
  dropped: number;
  /** How many gaps there have been. */
  overruns: number;
  readonly buffer: Uint8Array;
  /** Whether a person types at the other end. */
  readonly isTerminal: boolean;
  private readonly port: UartPort;
  private readonly transmit: RingBuffer;
  /** Bytes that follow the gap. They lie in the ring's storage, past its `length`. */
  private afterGap: number;
  /** What reads give after the gap and all bytes. */
  private afterAll: UartError | 0;
  /** True while the port must not be polled, because it is in the middle of a delivery. */
  private delivering: boolean;

  /** Takes ownership of `port`, and closes it if the options are refused. */
  constructor(port: UartPort, options: UartOptions = {}) {
    // XS searches an object's fields in order, so those of the receive path are made first.
    try {
      this.receiveRing = new RingBuffer(options.receiveBuffer ?? 256);
      this.onReadable = options.onReadable;
      this.transmit = new RingBuffer(options.transmitBuffer ?? 256);
    } catch (error) {
      port.close();
      throw error;
    }
    this.onWritable = options.onWritable;
    this.buffer = this.receiveRing.buffer;
    this.isTerminal = !!port.isTerminal;
    this.port = port;
    this.dropped = this.overruns = this.afterGap = 0;
    this.afterAll = WouldBlock;
    this.delivering = false;
    port.listen(this);
  }

  get start(): number {
    return this.receiveRing.start;
  }

  /** Copies buffered bytes up to any gap, without consuming them. Returns how many; 0 if there are none. */
  peek(buf: Uint8Array, offset?: number, length?: number): number {
    return this.receiveRing.peek(buf, offset, length);
  }

  fillBuf(): number | UartError {
    const ring = this.receiveRing;
    const result: number | UartError = ring.fillBuf();
    if (result === (Overrun as UartError)) {
      // The reader has now been told of the gap, so the bytes after it become readable.
      ring.setSpan(ring.start, this.afterGap);
      ring.whenEmpty = this.afterAll;
      this.afterGap = 0;
    }
    return result;
  }

  consume(count: number): void {
    this.receiveRing.consume(count);
  }

  readReady(): boolean {
    return this.receiveRing.readReady();
  }

  checkReadable(length: number): undefined | UartError | InvalidInput | UnexpectedEof {
    return this.receiveRing.checkReadable(length);
  }

  write(buf: Uint8Array, offset?: number, length?: number): number | UartError {
    const count = this.transmit.write(buf, offset, length);
    const error = this.flush();
    return error && error !== WouldBlock && count ? error : count;
  }

  /** Succeeds once the port has taken every byte. The hardware may still be sending the last of them. */
  flush(): undefined | UartError {
    const ring = this.transmit;
    while (ring.length && ring.whenEmpty === WouldBlock) {
      const offered = ring.fillBuf() as number;
      const count = this.port.write(ring.buffer, ring.start, offered);
      if (typeof count !== "number") ring.whenEmpty = count;
      else {
        ring.consume(count);
        if (count < offered) return WouldBlock;
      }
    }
    return ring.whenEmpty === WouldBlock ? undefined : (ring.whenEmpty as BusError | 0) || BrokenPipe;
  }

  writeReady(): boolean {
    return this.checkWritable(1) !== WouldBlock;
  }

  checkWritable(length: number): undefined | UartError | InvalidInput {
    return this.transmit.checkWritable(length);
  }

  /** Moves bytes between the port and the rings now, where the target can poll. Callbacks follow from the event loop. */
  poll(): void {
    if (!this.port.poll || this.delivering) return;
    const onReadable = this.onReadable;
    const onWritable = this.onWritable;
    this.onReadable = this.onWritable = undefined;
    try {
      this.port.poll();
    } finally {
      this.onReadable = onReadable;
      this.onWritable = onWritable;
    }
  }

  /** Frees the port. Received bytes can still be read. Unsent ones are given up: `flush` first. Safe to call twice. */
  close(): void {
    this.port.close();
    this.onReadable = this.onWritable = undefined;
    this.transmit.close();
    this.ended();
  }

  /** @internal */
  received(buf: Uint8Array, offset: number, length: number): void {
    const ring = this.receiveRing;
    // The usual case comes first, and takes one kernel call.
    const count = ring.whenEmpty === WouldBlock ? ringWrite(ring, buf, offset, length) : 0;
    if (count < length) this.receiveRest(buf, offset + count, length - count);
    else if (this.onReadable) this.onReadable();
  }

  /** @internal */
  lost(count: number): void {
    this.markGap(count);
    if (this.onReadable) this.onReadable();
  }

  /** @internal */
  writable(): void {
    this.flush();
    if (this.onWritable) this.onWritable();
  }

  /** @internal */
  ended(error?: BusError): void {
    if (this.afterAll !== WouldBlock) return;
    this.afterAll = error || 0;
    if (error) this.transmit.whenEmpty = error;
    if (this.receiveRing.whenEmpty !== Overrun) this.receiveRing.whenEmpty = this.afterAll;
    if (this.onReadable) this.onReadable();
    if (error && this.onWritable) this.onWritable();
  }

  /** Offers a burst in pieces for as long as `onReadable` makes room. What is left then is lost. */
  private receiveRest(buf: Uint8Array, offset: number, length: number): void {
    const ring = this.receiveRing;
    this.delivering = true;
    try {
      for (let stalls = 0; length && stalls < 2 && this.afterAll === WouldBlock;) {
        const readable = ring.length;
        ring.setSpan(ring.start, readable + this.afterGap);
        const count = ringWrite(ring, buf, offset, length);
        if (ring.whenEmpty === Overrun) {
          this.afterGap += count;
          ring.setSpan(ring.start, readable);
        }
        offset += count;
        length -= count;
        stalls = count ? 0 : stalls + 1;
        if (length && stalls < 2 && this.onReadable) this.onReadable();
      }
    } finally {
      // Also when the callback throws: the rest of the burst is gone either way.
      this.delivering = false;
      if (length) this.markGap(length);
    }
    if (this.onReadable) this.onReadable();
  }

  private markGap(count: number): void {
    if (this.receiveRing.whenEmpty !== Overrun) this.overruns++;
    this.dropped += count + this.afterGap;
    this.afterGap = 0;
    this.receiveRing.whenEmpty = Overrun;
  }
}

useAsMethods(Uart.prototype, { read: readReceived });
