import { checkRange, copyBytes } from "#kernels";
import { RingBuffer } from "../../src/buffer/ring-buffer.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import type { SimClock, SimEventSource } from "./clock.js";

const FIFO_SIZE = 128;
/** The receiver interrupts at this fill level, or when the line falls silent. */
const RECEIVE_THRESHOLD = 64;
/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;
/** Keeps rounding from putting an event just before the byte that it waits for. */
const ROUNDING = 1e-4;

/** How to set up a `SimUartPort`. */
export interface SimUartPortOptions {
  /** 115200 by default. */
  readonly baud?: number;
  readonly isTerminal?: boolean;
}

/** A UART with a baud rate and 128-byte FIFOs. A program that blocks for too long loses bytes, as on a board. */
export class SimUartPort implements UartPort, SimEventSource {
  /** Gets the bytes that the program sent, once they have crossed the wire. `buf` is reused afterwards. */
  onTransmit: ((buf: Uint8Array, offset: number, length: number) => void) | undefined = undefined;
  readonly isTerminal: boolean;
  private readonly clock: SimClock;
  private readonly msPerByte: number;
  private readonly receiveFifo: Uint8Array = new Uint8Array(FIFO_SIZE);
  private readonly transmitFifo: RingBuffer = new RingBuffer(FIFO_SIZE);
  private listener: UartListener | undefined = undefined;
  private incoming: Uint8Array = this.receiveFifo;
  private incomingAt: number = 0;
  private incomingEnd: number = 0;
  /** When the next incoming and outgoing bytes began to cross the wire. */
  private receivingSince: number = 0;
  private sendingSince: number = 0;
  /** Whether a poll has taken the place of an event. */
  private owesReadable: boolean = false;
  private owesWritable: boolean = false;
  private closed: boolean = false;

  constructor(clock: SimClock, options: SimUartPortOptions = {}) {
    const baud = options.baud ?? 115200;
    checkInteger("baud", baud, 1, MAX_SIZE);
    this.clock = clock;
    this.msPerByte = (1000 * BITS_PER_BYTE) / baud;
    this.isTerminal = !!options.isTerminal;
    clock.add(this);
  }

  /** How many bytes given to `play` have not yet reached the program or been lost. */
  get pending(): number {
    return this.incomingEnd - this.incomingAt;
  }

  /**
   * Sends the range to the program at the baud rate, with no pauses. The bytes are not copied: leave them
   * unchanged until `pending` is 0. Playing more before then throws.
   */
  play(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    if (this.pending) throw new Error("the port is still playing earlier bytes");
    this.incoming = buf;
    this.incomingAt = offset;
    this.incomingEnd = offset + length;
    this.receivingSince = this.clock.now();
  }

  listen(listener: UartListener): void {
    this.listener = listener;
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    if (this.closed) return BusClosed;
    if (!this.transmitFifo.length) this.sendingSince = this.clock.now();
    const count = this.transmitFifo.write(buf, offset, length);
    return typeof count === "number" ? count : 0;
  }

  poll(): void {
    if (this.listener && this.receive(this.listener)) this.owesReadable = true;
    if (this.listener && this.transmit(this.listener)) this.owesWritable = true;
  }

  close(): void {
    this.closed = true;
    this.listener = undefined;
  }

  dueAt(): number {
    if (!this.listener) return Infinity;
    if (this.owesReadable || this.owesWritable) return this.clock.now();
    const toReceive = Math.min(this.pending, RECEIVE_THRESHOLD);
    const toSend = this.transmitFifo.length;
    return Math.min(
      toReceive ? this.receivingSince + toReceive * this.msPerByte : Infinity,
      toSend ? this.sendingSince + toSend * this.msPerByte : Infinity,
    );
  }

  fire(): void {
    const { owesReadable, owesWritable } = this;
    this.owesReadable = this.owesWritable = false;
    if (this.listener && !this.receive(this.listener) && owesReadable)
      this.listener.received(this.receiveFifo, 0, 0);
    if (this.listener && !this.transmit(this.listener) && owesWritable) this.listener.writable();
  }

  private bytesSince(time: number): number {
    return Math.floor((this.clock.now() - time) / this.msPerByte + ROUNDING);
  }

  /** Returns whether there was anything to deliver. So does `transmit`. */
  private receive(listener: UartListener): boolean {
    const arrived = Math.min(this.pending, this.bytesSince(this.receivingSince));
    if (!arrived) return false;
    const kept = Math.min(arrived, FIFO_SIZE);
    copyBytes(this.receiveFifo, 0, this.incoming, this.incomingAt, kept);
    this.incomingAt += arrived;
    this.receivingSince += arrived * this.msPerByte;
    // The callback may poll, and later bytes must not overtake the gap.
    const overflowed = kept < arrived;
    if (overflowed) this.listener = undefined;
    try {
      listener.received(this.receiveFifo, 0, kept);
    } finally {
      if (!this.closed) this.listener = listener;
      if (overflowed) listener.lost(arrived - kept);
    }
    return true;
  }

  private transmit(listener: UartListener): boolean {
    const fifo = this.transmitFifo;
    let left = Math.min(fifo.length, this.bytesSince(this.sendingSince));
    if (!left) return false;
    this.sendingSince += left * this.msPerByte;
    while (left) {
      const count = Math.min(left, fifo.fillBuf() as number);
      if (this.onTransmit) this.onTransmit(fifo.buffer, fifo.start, count);
      fifo.consume(count);
      left -= count;
    }
    listener.writable();
    return true;
  }
}
