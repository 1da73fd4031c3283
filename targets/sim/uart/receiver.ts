import { copyBytes, findOtherByte } from "#kernels";
import { FramingError, LineBreak, ParityError } from "../../../src/hal/line-errors.js";
import type { UartListener } from "../../../src/hal/uart-port.js";

// What arrives is a byte, or one of these.
export const FRAMING = 0x100;
export const PARITY = 0x200;
export const BREAK = 0x300;
const PAUSE = 0x400;

/** Keeps rounding from putting an event just before the moment that it waits for, in bytes. */
export const ROUNDING = 1e-4;

/** A simulated UART's receive FIFO, which keeps errors and pauses in their places. */
export class Receiver {
  length: number = 0;
  /** How many bytes found it full. They lie after those that it holds. */
  lost: number = 0;
  /** Whether there is cause for an interrupt, apart from the fill level. */
  urgent: boolean = false;
  /** The silence to report as a pause, or 0. */
  pauseMs: number = 0;
  readonly size: number;
  private readonly bytes: Uint8Array;
  /** 0 beside a byte, or else the high bits of what stands there. */
  private readonly kinds: Uint8Array;
  private readonly delivered: Uint8Array;
  /** When the latest byte ended, unless a pause has been marked since. */
  private silentSince: number = Infinity;

  constructor(size: number) {
    this.size = size;
    this.bytes = new Uint8Array(size);
    this.kinds = new Uint8Array(size);
    this.delivered = new Uint8Array(size);
  }

  get room(): number {
    return this.lost ? 0 : this.size - this.length;
  }

  /** How many more bytes make it half full, which interrupts. */
  get untilInterrupt(): number {
    return this.urgent ? 0 : Math.max(0, (this.size >> 1) - this.length);
  }

  /** When the present silence becomes a pause. */
  get pauseAt(): number {
    return this.pauseMs ? this.silentSince + this.pauseMs : Infinity;
  }

  /** Notes that nothing began to arrive before `time`. */
  silentUntil(time: number): void {
    if (time < this.pauseAt - this.pauseMs * ROUNDING) return;
    this.silentSince = Infinity;
    if (this.room) this.store(PAUSE);
  }

  /** Takes one byte or error, which was on the wire from `start` to `end`. */
  accept(symbol: number, start: number, end: number): void {
    this.occupy(start, end);
    if (this.room) this.store(symbol);
    else this.lost++;
  }

  acceptBytes(buf: Uint8Array, offset: number, count: number, start: number, end: number): void {
    this.occupy(start, end);
    const kept = Math.min(count, this.room);
    copyBytes(this.bytes, this.length, buf, offset, kept);
    this.length += kept;
    this.lost += count - kept;
  }

  /**
   * Hands over the first mark or up to `limit` bytes, and returns how many places that was. It is done with them
   * before the callback, which may poll.
   */
  deliverNext(listener: UartListener, limit: number): number {
    const { length, lost } = this;
    const kind = this.kinds[0] << 8;
    if (!length) {
      this.lost = 0;
      this.remove(0);
      listener.lost(lost);
      return lost;
    }
    const mark = findOtherByte(this.kinds, 0, length, 0);
    const count = kind ? 1 : Math.min(mark < 0 ? length : mark, limit);
    copyBytes(this.delivered, 0, this.bytes, 0, count);
    this.remove(count);
    if (!kind) listener.received(this.delivered, 0, count);
    else if (kind !== PAUSE)
      listener.lost(0, kind === FRAMING ? FramingError : kind === PARITY ? ParityError : LineBreak);
    else if (listener.paused) listener.paused();
    return count;
  }

  private occupy(start: number, end: number): void {
    this.silentUntil(start);
    this.silentSince = end;
  }

  private store(symbol: number): void {
    this.bytes[this.length] = symbol & 0xff;
    this.kinds[this.length++] = symbol >> 8;
    if (symbol >> 8) this.urgent = true;
  }

  private remove(count: number): void {
    const length = (this.length -= count);
    if (length) {
      copyBytes(this.bytes, 0, this.bytes, count, length);
      copyBytes(this.kinds, 0, this.kinds, count, length);
    }
    this.kinds.fill(0, length, length + count);
    this.urgent = length + this.lost > 0;
  }
}
