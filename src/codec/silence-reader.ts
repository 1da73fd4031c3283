import { scanRaw } from "#kernels";
import { GAP, MORE, type Ring, type Scanner, SKIPPING } from "../../kernels/contract.js";
import { endRaw, HEARD } from "../../kernels/portable/scan-raw.js";
import { RingBuffer } from "../buffer/ring-buffer.js";
import type { Clock, Timer } from "../hal/clock.js";
import { LinePause } from "../hal/line-errors.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import type { BufRead } from "../io/traits/traits.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";

/** A start bit, eight data bits, a parity bit and a stop bit. */
const BITS_PER_BYTE = 11;
/** The longest pause that a `Uart` can be asked to mark. */
const LONGEST_MARKED_MS = 60000;
const TICKS_PER_SILENCE = 3;

/** What a `Uart` has beyond `BufRead`. */
interface Line extends BufRead {
  poll?(): unknown;
  markPauses?(ms: number): boolean;
}

/** How to set up a `SilenceReader`. */
export interface SilenceReaderOptions extends FrameOptions {
  /** The pause that ends a frame: longer than any within a frame, and shorter than any between two. */
  readonly silenceMs: number;
  /** The line's speed. With it, a reader that times bytes itself does not take their time on the wire for silence. */
  readonly baud?: number;
}

/**
 * Reads frames that are ended by silence on the line.
 *
 * If the port cannot time pauses, bytes are timed when the reader sees them. A subscription then keeps a timer; without
 * one, call `next` several times in each `silenceMs`. A source with a `poll` method is polled first.
 */
export class SilenceReader extends FrameReader {
  /** Whether the port times the pauses, so that frames stay apart however late the program reads. */
  readonly timedByPort: boolean;
  /** @internal */
  readonly pause: IoError | undefined;
  private readonly clock: Pick<Clock, "now"> & Partial<Clock>;
  private readonly silenceMs: number;
  private readonly msPerByte: number;
  private lastHeard: number = 0;
  private timer: Timer | undefined = undefined;
  /** The inherited `next`. Reaching a C function through `call` would allocate in a linked app. */
  private readonly nextFromBytes: () => number | IoError = FrameReader.prototype.next;

  constructor(source: BufRead, clock: Pick<Clock, "now"> & Partial<Clock>, options: SilenceReaderOptions) {
    super(source, options.maxLength, scanRaw);
    const silenceMs = options.silenceMs;
    const line: Line = source;
    if (!(silenceMs > 0 && silenceMs < Infinity)) throw new Error("silenceMs must be above 0");
    if (options.baud !== undefined) checkInteger("baud", options.baud, 1, MAX_SIZE);
    this.clock = clock;
    this.silenceMs = silenceMs;
    this.msPerByte = options.baud ? (1000 * BITS_PER_BYTE) / options.baud : 0;
    const canAsk = this.ring instanceof RingBuffer && silenceMs <= LONGEST_MARKED_MS;
    this.timedByPort = canAsk && !!line.markPauses && line.markPauses(silenceMs);
    this.pause = this.timedByPort ? LinePause : undefined;
    if (!this.timedByPort) this.scanner = this.scanTimed as Scanner;
  }

  override next(): number | IoError {
    // A subscription has its own timer, and bytes at hand are no silence.
    if (this.onFrame || this.ring.length) return this.nextFromBytes();
    this.pollLine();
    const result = this.nextFromBytes();
    if (result !== WouldBlock || this.timedByPort) return result;
    const length = this.endAfterSilence(0);
    return length === MORE ? result : length;
  }

  /** @internal @allocates */
  protected override watch(subscribed: boolean): void {
    if (this.timedByPort) return;
    if (!subscribed) {
      this.timer?.close();
      this.timer = undefined;
      this.scanner = this.scanTimed as Scanner;
    } else if (!this.timer) {
      if (!this.clock.every) throw new Error("this port cannot time pauses, so the clock must have timers");
      this.timer = this.clock.every(this.silenceMs / TICKS_PER_SILENCE, () => this.tick());
    }
  }

  /** @internal */
  protected override finish(): number {
    return endRaw(this);
  }

  /** @internal */
  protected override tear(): number {
    if (!this.timedByPort) this.lastHeard = this.clock.now();
    this.phase = SKIPPING;
    return GAP;
  }

  private tick(): void {
    this.scanner = this.scanTimed as Scanner;
    if (!this.filled && !this.phase) return;
    this.pollLine();
    this.deliver();
    const length = this.onFrame ? this.endAfterSilence(0) : MORE;
    if (length !== MORE) this.onFrame!(this.frame, length);
  }

  /** Bytes that wait in a hardware FIFO are not silence. */
  private pollLine(): void {
    const line: Line = this.lender;
    if (line.poll) line.poll();
  }

  private endAfterSilence(arrived: number): number {
    if (!this.filled && !this.phase && !arrived) return MORE;
    const now = this.clock.now();
    if (this.phase & HEARD) this.lastHeard = now;
    this.phase &= SKIPPING;
    const result = now - this.lastHeard - arrived * this.msPerByte >= this.silenceMs ? this.finish() : MORE;
    if (arrived) this.lastHeard = now;
    return result;
  }

  /** Under a timer, only the first bytes after each tick are timed. Those that follow before the next one are too close to be a new frame. */
  private scanTimed(_state: this, ring: Ring): number {
    if (!ring.length) return MORE;
    let result = this.endAfterSilence(ring.length);
    if (result !== MORE) return result;
    result = scanRaw(this, ring);
    this.phase &= SKIPPING;
    if (this.timer) this.scanner = scanRaw as Scanner;
    return result;
  }
}
