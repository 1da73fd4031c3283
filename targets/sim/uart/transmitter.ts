import { RingBuffer } from "../../../src/buffer/ring-buffer.js";
import { BREAK, ROUNDING } from "./receiver.js";

/** A simulated UART's transmit FIFO, and how far its content has got on the wire. */
export class Transmitter {
  readonly fifo: RingBuffer;
  /** How many of the FIFO's bytes have left. They take up room until the program has been told. */
  crossed: number = 0;
  /** When the next byte or break began. */
  since: number = 0;
  /** When the latest one ended. */
  lastEnd: number = -Infinity;
  /** The length of a break that goes before the FIFO's bytes, or 0. */
  breakMs: number = 0;
  /** Whether it has something to send, and CTS forbids it. */
  held: boolean = false;

  constructor(size: number) {
    this.fifo = new RingBuffer(size);
  }

  get busy(): boolean {
    return this.breakMs > 0 || this.crossed < this.fifo.length;
  }

  /** Call it before giving it more to send, and when CTS may have changed. */
  restart(now: number, clearToSend: boolean): void {
    if (this.held || !this.busy) this.since = now;
    this.held = !clearToSend && this.busy;
  }

  /** When the next byte or break will have left. */
  nextEnd(msPerByte: number): number {
    return this.busy && !this.held ? this.since + (this.breakMs || msPerByte) : Infinity;
  }

  /** When all will have left. */
  finalEnd(msPerByte: number): number {
    if (!this.busy || this.held) return Infinity;
    return this.since + this.breakMs + (this.fifo.length - this.crossed) * msPerByte;
  }

  /** Lets the next byte or `BREAK` leave, and returns it. */
  shift(msPerByte: number): number {
    const fifo = this.fifo;
    const symbol = this.breakMs ? BREAK : fifo.buffer[(fifo.start + this.crossed++) % fifo.capacity];
    this.lastEnd = this.since += this.breakMs || msPerByte;
    this.breakMs = 0;
    return symbol;
  }

  /** Lets all leave that has had the time, where no other port listens. */
  advance(now: number, msPerByte: number): void {
    if (this.breakMs && this.nextEnd(msPerByte) <= now + ROUNDING * msPerByte) this.shift(msPerByte);
    if (this.breakMs || this.held) return;
    const hadTime = Math.max(0, Math.floor((now - this.since) / msPerByte + ROUNDING));
    const count = Math.min(this.fifo.length - this.crossed, hadTime);
    this.crossed += count;
    this.since += count * msPerByte;
  }
}
