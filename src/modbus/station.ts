import { scanRtu } from "#kernels";
import { MORE } from "../../kernels/contract.js";
import type { RtuState } from "../../kernels/portable/modbus.js";
import { MAX_RTU_FRAME } from "../../kernels/portable/protocol-codes.js";
import type { RingBuffer } from "../buffer/ring-buffer.js";
import { MalformedFrame } from "../codec/errors.js";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { BrokenPipe, EndOfStream, WouldBlock } from "../io/errors/stream-errors.js";
import type { Uart } from "../uart/uart.js";

/** The standard's pause between frames, and the least that it may be. */
const PAUSE_BYTES = 3.5;
const SHORTEST_PAUSE_MS = 1.75;
/** A start bit, eight data bits, a parity bit and a stop bit. */
const BITS_PER_BYTE = 11;
/** A USB adapter holds bytes back for 16 ms, and a busy PC for longer. */
const SILENCE_MS = 50;
const LONGEST_MS = 60000;

/** The timing of a Modbus client or server. */
export interface ModbusOptions {
  /** The line's speed, for a port that does not know it, such as a socket to a gateway. */
  readonly baud?: number;
  /** The least silence before it sends. By default 3.5 bytes' time, and at least 1.75. */
  readonly pauseMs?: number;
  /** The silence that ends a damaged or unfinished frame: longer than any within a frame. By default 50 more than 3.5 bytes' time. */
  readonly silenceMs?: number;
}

/** @allocates */
export function checkDuration(name: string, ms: number | undefined): void {
  if (ms !== undefined && (typeof ms !== "number" || !(ms >= 0 && ms <= LONGEST_MS)))
    throw new Error(name + " must be from 0 to 60000, not " + ms);
}

/** What a client and a server share: finding frames on the bus, and knowing when it is free. */
export abstract class Station {
  /** @internal */
  protected readonly bus: RtuState;
  /** @internal */
  protected readonly ring: RingBuffer;
  /** Whether input is left to wait. @internal */
  protected deaf: boolean;
  /** Whether it is in the middle of reading. @internal */
  protected reading: boolean;
  /** Whether there is something to send or to time. @internal */
  protected pending: boolean;
  /** The frame to send. @internal */
  protected readonly outgoing: Uint8Array;
  /** @internal */
  protected readonly uart: Uart;
  /** @internal */
  protected readonly clock: Clock;
  /** Why it has stopped. @internal */
  protected failure: IoError | undefined;
  private readonly pauseMs: number | undefined;
  /** How many runs of bytes were no frame. */
  badFrames: number;
  private heardAt: number;
  private readonly options: ModbusOptions & { readonly onLoss?: (error: IoError) => void };
  private timer: Timer | undefined;

  /** @internal */
  protected constructor(uart: Uart, clock: Clock, address: number, options: Station["options"]) {
    if (options.baud !== undefined) checkInteger("baud", options.baud, 1, MAX_SIZE);
    checkDuration("pauseMs", options.pauseMs);
    checkDuration("silenceMs", options.silenceMs);
    // A frame that is sent in parts may get a pause in it.
    if (uart.transmitRing.capacity < MAX_RTU_FRAME)
      throw new Error("the Uart needs a transmitBuffer of at least 256");
    const frame = new Uint8Array(2 * MAX_RTU_FRAME);
    this.bus = {
      silent: false,
      frame,
      filled: 0,
      needed: 0,
      taken: 0,
      heard: false,
      hunting: false,
      asked: 0,
      address,
      others: 0,
    };
    this.ring = uart.receiveRing;
    this.deaf = this.reading = this.pending = false;
    this.outgoing = new Uint8Array(MAX_RTU_FRAME);
    this.uart = uart;
    this.clock = clock;
    this.failure = this.timer = undefined;
    this.pauseMs = options.pauseMs;
    this.badFrames = 0;
    // Nothing is known of the bus before now.
    this.heardAt = clock.now();
    this.options = { baud: options.baud, silenceMs: options.silenceMs, onLoss: options.onLoss };
  }

  /** Stops the timer and lets go of the `Uart`, which stays open. A request under way ends in `BrokenPipe`. Safe to call twice. */
  close(): void {
    this.stop(BrokenPipe);
  }

  /** @internal */
  deliver(): void {
    if (this.deaf) return;
    const length = scanRtu(this.bus, this.ring);
    if (length !== MORE || this.ring.whenEmpty !== WouldBlock) this.read(length);
  }

  /** The next tick does it. @internal */
  catchUp(): void {}

  /** Handles the frame at the start of `bus.frame`. @internal */
  protected abstract take(length: number): void;

  /** Does what has become due, if `pending`. Deadlines are judged only when `onTick`. @internal */
  protected abstract proceed(onTick: boolean): void;

  /** Hears of a loss or, if `failure` is set, of the end. @internal */
  protected abstract suffer(error: IoError): void;

  /** Ends a constructor, once nothing else can throw. @internal @allocates */
  protected listen(): void {
    if (this.uart.subscriber) throw new Error("this Uart has a subscriber: unsubscribe it first");
    this.uart.subscriber = this;
    this.timer = this.clock.every(Math.min(10, Math.max(2, this.usualPauseMs())), () => this.tick());
  }

  /** How long a byte takes on the wire, or 0 if that is not known. @internal */
  protected byteMs(): number {
    return this.options.baud ? (1000 * BITS_PER_BYTE) / this.options.baud : this.uart.msPerByte;
  }

  /** Whether the bus has been silent for long enough, and the last frame has gone. @internal */
  protected maySend(): boolean {
    if (this.uart.transmitRing.length) return false;
    return this.pauseMs === 0 || this.quietMs() >= (this.pauseMs ?? this.usualPauseMs());
  }

  /** Takes the bytes that are there for all that will come, and gives up those that are no frame. @internal */
  protected conclude(): void {
    const bus = this.bus;
    bus.silent = true;
    for (let length; !this.deaf && (length = scanRtu(bus, this.ring)) !== MORE;)
      if (length > 0) this.take(length);
      else this.refuseFrame();
    bus.silent = false;
    if (!bus.filled) bus.hunting = false;
  }

  private usualPauseMs(): number {
    return Math.max(SHORTEST_PAUSE_MS, PAUSE_BYTES * this.byteMs());
  }

  /** Bytes are timed when this first sees them, so the silence is never overrated. */
  private quietMs(): number {
    const now = this.clock.now();
    if (this.bus.heard) this.heardAt = now;
    this.bus.heard = false;
    return now - this.heardAt;
  }

  private read(length: number): void {
    const { bus, ring } = this;
    this.reading = true;
    for (;;) {
      if (length > 0) this.take(length);
      else if (length !== MORE) this.refuseFrame();
      else if (ring.whenEmpty !== WouldBlock) this.passMark();
      else break;
      if (this.deaf) break;
      length = bus.filled > bus.taken || ring.length ? scanRtu(bus, ring) : MORE;
    }
    this.reading = false;
    if (this.pending) this.proceed(false);
  }

  private refuseFrame(): void {
    this.badFrames++;
    this.lose(MalformedFrame);
  }

  /** Deals with what the input has in place of bytes. */
  private passMark(): void {
    const bus = this.bus;
    const isPause = this.ring.whenEmpty !== 0 && this.ring.whenEmpty.kind === "Interrupted";
    if (!isPause) {
      // What the mark has torn is part of its own loss.
      if (this.ring.whenEmpty) bus.hunting = true;
      this.conclude();
      if (this.deaf) return;
    }
    const mark = this.uart.fillBuf();
    if (isPause) return;
    const error = typeof mark === "number" ? EndOfStream : mark;
    if (error.kind !== "Overrun") {
      this.stop(error);
      return this.options.onLoss && this.options.onLoss(error);
    }
    bus.hunting = bus.heard = true;
    this.lose(error);
  }

  /** @internal */
  protected lose(error: IoError): void {
    this.suffer(error);
    if (this.options.onLoss) this.options.onLoss(error);
  }

  private tick(): void {
    const bus = this.bus;
    const holdsBytes = bus.filled > bus.taken || bus.hunting;
    if (!this.pending && !holdsBytes && !bus.heard && !this.ring.readReady()) return;
    // Bytes that wait in the port are not silence.
    this.uart.poll();
    if (!this.deaf) this.read(scanRtu(bus, this.ring));
    const silenceMs = this.options.silenceMs ?? SILENCE_MS + this.usualPauseMs();
    if (this.quietMs() >= silenceMs && holdsBytes && !this.deaf) this.conclude();
    if (this.pending) this.proceed(true);
  }

  private stop(error: IoError): void {
    if (this.failure) return;
    this.failure = error;
    this.deaf = true;
    this.pending = false;
    this.timer!.close();
    this.uart.subscriber = undefined;
    this.suffer(error);
  }
}
