import { ensure, flushQueued, readReceived, ringWrite, uartFronts, withFronts, writeQueued } from "#kernels";
import { type Subscriber, useAsMethods } from "../../kernels/contract.js";
import { RingBuffer } from "../buffer/ring-buffer.js";
import type { BusError } from "../hal/bus-error.js";
import { FramingError, LineBreak, type LineError, LinePause, ParityError } from "../hal/line-errors.js";
import type { LineControl, UartPort } from "../hal/uart-port.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import {
  BrokenPipe,
  type InvalidInput,
  Overrun,
  type UnexpectedEof,
  WouldBlock,
} from "../io/errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, BufRead, ReadReady, WriteReady } from "../io/traits/traits.js";
import { Marks } from "./marks.js";

/** How many gaps and line errors can wait for the reader, each at its own place. */
const MARKS = 16;
const LONGEST_MS = 60000;

/** What a `Uart` can return: `WouldBlock`, the kind `Overrun` at a gap or line error, or the failure of its port. */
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
  /** Queues as much of the range as fits, and hands the port what it has room for. */
  write(buf: Uint8Array, offset?: number, length?: number): number | UartError;
  /** Succeeds once the port has taken every byte. The hardware may still be sending them: see `drain`. */
  flush(): undefined | UartError;
}

/**
 * A target's serial port behind a receive ring and a transmit ring.
 *
 * Bytes that do not fit are counted, and the reader gets `Overrun` once, at the gap. It gets each line error in the
 * same way.
 */
export class Uart
  implements
    AtomicRead<UartError>,
    BufRead<UartError>,
    ReadReady<never>,
    AtomicWrite<UartError>,
    WriteReady<never>
{
  /** The bytes before the first mark, which is its `whenEmpty`. Frame readers scan it directly. @internal */
  readonly receiveRing: RingBuffer;
  /** How kernels know `WouldBlock`. @internal */
  readonly waiting: UartError;
  /** @internal */
  subscriber: Subscriber | undefined;
  /** Called from the event loop when bytes, a gap or the end of the stream arrive. */
  onReadable: (() => void) | undefined;
  /** Whoever appends to it calls `flush` next. @internal */
  readonly transmitRing: RingBuffer;
  /** @internal */
  readonly port: UartPort;
  /** Called from the event loop when the transmit ring has gained room, has drained, or has failed. */
  onWritable: (() => void) | undefined;
  /** How many received bytes were lost. A loss that the platform cannot size adds to `overruns` only. */
  dropped: number;
  /** How many gaps there have been. */
  overruns: number;
  /** How many bytes are known to be missing at the gap that the reader passed last. */
  gapSize: number;
  /** How many bytes had no stop bit. They are not delivered, and not among the `dropped`. */
  framingErrors: number;
  /** The same for a wrong parity bit. */
  parityErrors: number;
  /** How many breaks have been received. */
  breaks: number;
  readonly buffer: Uint8Array;
  /** Whether a person types at the other end. */
  readonly isTerminal: boolean;
  /** How kernels know `LinePause`, once it has been asked for. @internal */
  pause?: IoError;
  /** The bytes behind them lie in the ring's storage, past its `length`. A pause that is last of all needs no entry. */
  private marks: Marks;
  /** What reads give after all marks and bytes. */
  private afterAll: UartError | 0;
  /** How much of a burst has yet to find room. Meanwhile the port must not be polled: later bytes would overtake. */
  private unplaced: number;
  /** While this is set, the app's functions are not called. */
  private isMuted: boolean;

  /** Takes ownership of `port`, and closes it if the options are refused. */
  constructor(port: UartPort, options: UartOptions = {}) {
    try {
      // XS searches an object's fields in order, so those that the kernels use are made first.
      this.receiveRing = new RingBuffer(options.receiveBuffer ?? 256);
      this.waiting = WouldBlock;
      this.subscriber = undefined;
      this.onReadable = options.onReadable;
      this.transmitRing = new RingBuffer(options.transmitBuffer ?? 256);
      this.port = port;
      this.onWritable = options.onWritable;
      this.buffer = this.receiveRing.buffer;
      this.isTerminal = !!port.isTerminal;
      this.dropped = this.overruns = this.gapSize = this.framingErrors = this.parityErrors = this.breaks = 0;
      this.marks = new Marks(MARKS);
      this.afterAll = WouldBlock;
      this.unplaced = 0;
      this.isMuted = false;
      port.listen(this);
    } catch (error) {
      port.close();
      throw error;
    }
  }

  get start(): number {
    return this.receiveRing.start;
  }

  /** How long a byte takes on the wire, with its start, parity and stop bits. 0 if the port does not know. */
  get msPerByte(): number {
    return this.port.lineControl ? this.port.lineControl.msPerByte : 0;
  }

  /** Copies buffered bytes up to any gap, without consuming them. Returns how many; 0 if there are none. */
  peek(buf: Uint8Array, offset?: number, length?: number): number {
    return this.receiveRing.peek(buf, offset, length);
  }

  fillBuf(): number | UartError {
    const result = this.receiveRing.fillBuf();
    if (typeof result !== "number" && result !== WouldBlock && this.allMarks().count) this.passMark();
    return result;
  }

  consume(count: number): void {
    this.receiveRing.consume(count);
  }

  readReady(): boolean {
    const ring = this.receiveRing;
    return ring.length > 0 || ring.whenEmpty !== WouldBlock;
  }

  checkReadable(length: number): undefined | UartError | InvalidInput | UnexpectedEof {
    const ring = this.receiveRing;
    // Counted bytes are read across pauses.
    while (ring.length < length && ring.whenEmpty === LinePause) this.passMark();
    return ring.checkReadable(length);
  }

  writeReady(): boolean {
    return this.checkWritable(1) !== WouldBlock;
  }

  checkWritable(length: number): undefined | UartError | InvalidInput {
    return this.transmitRing.checkWritable(length);
  }

  /** Succeeds once the last stop bit has left. After `WouldBlock`, ask again from `onWritable`. Throws if the port cannot tell. */
  drain(): undefined | UartError {
    const control = this.port.lineControl;
    if (!control?.drain) throw new Error("this port cannot drain");
    return this.flush() || control.drain();
  }

  /** Changes the speed. While written bytes have yet to leave it gives `WouldBlock`, as `drain` does. Throws if the port cannot. */
  setBaud(baud: number): undefined | UartError {
    const control = this.port.lineControl;
    checkInteger("baud", baud, 1, MAX_SIZE);
    if (!control?.setBaud) throw new Error("this port cannot setBaud");
    return this.settle(control) || control.setBaud(baud);
  }

  /** Holds the line low for at least `ms`, from 1 to 60,000. It waits and throws as `setBaud` does. Later writes follow the break. */
  sendBreak(ms: number): undefined | UartError {
    const control = this.port.lineControl;
    checkInteger("ms", ms, 1, LONGEST_MS);
    if (!control?.sendBreak) throw new Error("this port cannot sendBreak");
    return this.settle(control) || control.sendBreak(ms);
  }

  /**
   * From now on reads give `LinePause` once wherever the line was silent for `ms`, up to 60,000, however late they
   * come. 0 ends that. Returns false if the port cannot time such pauses. @allocates
   */
  markPauses(ms: number): boolean {
    const control = this.port.lineControl;
    if (!(ms >= 0 && ms <= LONGEST_MS)) throw new Error("a pause must be from 0 to 60000 ms, not " + ms);
    if (!control?.markPauses || !control.markPauses(ms)) return false;
    // Enough for a ring that is full of frames of four bytes, Modbus's shortest.
    this.marks = this.marks.resized(MARKS + (this.buffer.length >> 2));
    this.pause = LinePause;
    return true;
  }

  /** Moves bytes between the port and the rings now, where the target can poll. Callbacks follow from the event loop. */
  poll(): void {
    if (this.port.poll && !this.unplaced) ensure(this, this.pollMuted, this.unmute);
  }

  /** Frees the port. Received bytes can still be read. Unsent ones are given up: `drain` first. Safe to call twice. */
  close(): void {
    // A port may hand over its last bytes as it closes, and this may be the middle of a callback.
    this.isMuted = true;
    this.port.close();
    this.onReadable = this.onWritable = undefined;
    this.transmitRing.whenEmpty = BrokenPipe;
    this.ended();
    if (this.subscriber) this.subscriber.catchUp();
  }

  /** @internal */
  received(buf: Uint8Array, offset: number, length: number): void {
    const ring = this.receiveRing;
    // The usual case comes first, and takes one kernel call.
    const count = ring.whenEmpty === WouldBlock ? ringWrite(ring, buf, offset, length) : 0;
    if (count < length) {
      this.unplaced = length - count;
      ensure(this, this.placeRest, this.loseRest, buf, offset + length);
    }
    this.notify();
  }

  /** @internal */
  lost(count: number, cause?: LineError): void {
    if (cause === FramingError) this.framingErrors++;
    else if (cause === ParityError) this.parityErrors++;
    else if (cause === LineBreak) this.breaks++;
    else cause = Overrun;
    this.mark(cause, count);
    this.notify();
  }

  /** @internal */
  paused(): void {
    const ring = this.receiveRing;
    if (ring.whenEmpty === WouldBlock) ring.whenEmpty = LinePause;
    else this.mark(LinePause, 0);
    this.notify();
  }

  /** @internal */
  room(): number {
    const marks = this.marks;
    return marks.count < marks.capacity - 1 ? this.receiveRing.free - marks.behind : 0;
  }

  /** @internal */
  writable(): void {
    this.flush();
    this.notifyWriter();
  }

  /** @internal */
  ended(error?: BusError): void {
    if (this.afterAll !== WouldBlock) return;
    this.afterAll = error || 0;
    if (error) this.transmitRing.whenEmpty = error;
    if (!this.allMarks().count) this.receiveRing.whenEmpty = this.afterAll;
    this.notify();
    if (error) this.notifyWriter();
  }

  private pollMuted(): void {
    this.isMuted = true;
    this.port.poll!();
  }

  private unmute(): void {
    this.isMuted = false;
  }

  private notify(): void {
    if (this.isMuted) return;
    if (this.subscriber) this.subscriber.deliver();
    if (this.onReadable) this.onReadable();
  }

  private notifyWriter(): void {
    if (this.onWritable && !this.isMuted) this.onWritable();
  }

  private settle(control: LineControl): undefined | UartError {
    return this.flush() || (control.drain && control.drain());
  }

  /** Offers the burst that ends at `end` in pieces, for as long as the reader makes room. */
  private placeRest(buf: Uint8Array, end: number): void {
    for (let stalls = 0; this.afterAll === WouldBlock;) {
      const count = this.append(buf, end - this.unplaced, this.unplaced);
      this.unplaced -= count;
      stalls = count ? 0 : stalls + 1;
      if (!this.unplaced || stalls === 2) break;
      this.notify();
    }
  }

  /** Also when a callback has thrown: the rest of the burst is gone either way. */
  private loseRest(): void {
    if (this.unplaced) this.mark(Overrun, this.unplaced);
    this.unplaced = 0;
  }

  /** Stores what fits, behind any marks. */
  private append(buf: Uint8Array, offset: number, length: number): number {
    const ring = this.receiveRing;
    const marks = this.allMarks();
    if (!marks.count) return ringWrite(ring, buf, offset, length);
    const readable = ring.length;
    ring.dropsLineFeed = false;
    ring.setSpan(ring.start, readable + marks.behind);
    const count = ringWrite(ring, buf, offset, length);
    ring.setSpan(ring.start, readable);
    marks.extend(count);
    return count;
  }

  /** Enters a pause that needed no entry until now. */
  private allMarks(): Marks {
    const marks = this.marks;
    if (!marks.count && this.receiveRing.whenEmpty === LinePause) marks.add(LinePause, 0);
    return marks;
  }

  private mark(cause: IoError, lost: number): void {
    const marks = this.allMarks();
    const last = marks.count - 1;
    // The last place is kept for a gap, which can take in all that finds no place after it.
    if (marks.count >= marks.capacity - 1) cause = Overrun;
    const followsGap = last >= 0 && marks.cause(last) === Overrun;
    this.dropped += lost;
    if (cause === Overrun && followsGap && (marks.count === marks.capacity || !marks.following(last))) {
      this.dropped += marks.following(last);
      lost += marks.lost(last) + marks.removeNewest();
    } else if (cause === Overrun) this.overruns++;
    marks.add(cause, lost);
    this.receiveRing.whenEmpty = marks.cause(0);
  }

  /** The reader has been told of the first mark, so the bytes up to the next become readable. */
  private passMark(): void {
    const ring = this.receiveRing;
    const marks = this.allMarks();
    if (ring.whenEmpty !== LinePause) this.gapSize = marks.lost(0);
    ring.dropsLineFeed = false;
    ring.setSpan(ring.start, ring.length + marks.removeOldest());
    ring.whenEmpty = marks.count ? marks.cause(0) : this.afterAll;
  }
}

useAsMethods(Uart.prototype, { read: readReceived, write: writeQueued, flush: flushQueued });
useAsMethods(Uart.prototype, withFronts(Uart.prototype, uartFronts));
