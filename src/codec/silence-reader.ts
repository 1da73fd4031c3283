import { copyBytes } from "#kernels";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import type { BufRead } from "../io/traits/traits.js";
import { MORE, type Ring, SKIPPING, TOO_LONG } from "../../kernels/contract.js";
import { consumeTo, spanEnd } from "../../kernels/portable/scan.js";
import { type FrameOptions, FrameReader, GAP } from "./frame-reader.js";

/** A start bit, eight data bits, a parity bit and a stop bit. */
const BITS_PER_BYTE = 11;

/** How to set up a `SilenceReader`. */
export interface SilenceReaderOptions extends FrameOptions {
  /** The pause that ends a frame: longer than any within a frame, and shorter than any between two. */
  readonly silenceMs: number;
  /** The line's speed. With it, the time that bytes spent on the wire is not taken for silence. */
  readonly baud?: number;
}

/**
 * Reads frames that are ended by silence on the line, as in Modbus RTU.
 *
 * Silence raises no event, so call `next` from a timer too, several times in each `silenceMs`. Bytes are timed
 * when `next` sees them. A source with a `poll` method, such as a `Uart`, is polled first.
 */
export class SilenceReader extends FrameReader {
  private readonly clock: Pick<Clock, "now"> & Partial<Clock>;
  private timer: Timer | undefined = undefined;
  private readonly silenceMs: number;
  private readonly msPerByte: number;
  private lastHeard: number = 0;
  /** The inherited `next`. Reaching a C function through `call` would allocate in a linked app. */
  private readonly nextFromBytes: () => number | IoError = FrameReader.prototype.next;

  constructor(source: BufRead, clock: Pick<Clock, "now">, options: SilenceReaderOptions) {
    super(source, options.maxLength, SilenceReader.prototype.scanTimed);
    if (!(options.silenceMs > 0 && options.silenceMs < Infinity))
      throw new Error("silenceMs must be above 0");
    if (options.baud !== undefined) checkInteger("baud", options.baud, 1, MAX_SIZE);
    this.clock = clock;
    this.silenceMs = options.silenceMs;
    this.msPerByte = options.baud ? (1000 * BITS_PER_BYTE) / options.baud : 0;
  }

  override next(): number | IoError {
    // Bytes that wait in a hardware FIFO are not silence.
    const source: BufRead & { poll?(): unknown } = this.lender;
    if (source.poll) source.poll();
    const result = this.nextFromBytes();
    if (typeof result === "number" || result.kind !== "WouldBlock") return result;
    const length = this.endAfterSilence(0);
    return length === MORE ? result : length;
  }

  /** @allocates */
  override subscribe(
    onFrame: (frame: Uint8Array, length: number) => void,
    onLoss: (error: IoError) => void,
  ): void {
    if (!this.clock.every) throw new Error("to subscribe, give the reader a clock that has timers");
    super.subscribe(onFrame, onLoss);
    if (this.onFrame && !this.timer) this.timer = this.clock.every(this.silenceMs / 3, this.tick.bind(this));
  }

  override unsubscribe(): void {
    super.unsubscribe();
    this.timer?.close();
    this.timer = undefined;
  }

  private tick(): void {
    const source: BufRead & { poll?(): unknown } = this.lender;
    if (source.poll) source.poll();
    this.deliver();
    const length = this.endAfterSilence(0);
    if (length !== MORE) this.onFrame?.(this.frame, length);
  }

  /** @internal */
  protected override finish(): number {
    const length = this.phase === SKIPPING ? 0 : this.filled;
    this.filled = this.phase = 0;
    return length || MORE;
  }

  /** @internal */
  protected override tear(): number {
    this.lastHeard = this.clock.now();
    this.phase = SKIPPING;
    return GAP;
  }

  private endAfterSilence(arrived: number): number {
    const quietMs = this.clock.now() - this.lastHeard - arrived * this.msPerByte;
    return quietMs >= this.silenceMs ? this.finish() : MORE;
  }

  private scanTimed(_state: this, ring: Ring): number {
    if (!ring.length) return MORE;
    let result = this.endAfterSilence(ring.length);
    if (result !== MORE) return result;
    const count = spanEnd(ring) - ring.start;
    if (this.phase !== SKIPPING && count > this.frame.length - this.filled) {
      this.phase = SKIPPING;
      result = TOO_LONG;
    } else if (this.phase !== SKIPPING) {
      copyBytes(this.frame, this.filled, ring.buffer, ring.start, count);
      this.filled += count;
    }
    consumeTo(ring, ring.start + count);
    this.lastHeard = this.clock.now();
    return result;
  }
}
