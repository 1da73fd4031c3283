import { closeGate, deliverFrames, nextFrame, openGate } from "#kernels";
import { RingBuffer } from "../buffer/ring-buffer.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { EndOfStream, Overrun, WouldBlock } from "../io/errors/stream-errors.js";
import type { BufRead } from "../io/traits/traits.js";
import {
  BAD_CHECKSUM,
  GAP,
  MALFORMED,
  MORE,
  type Ring,
  type Scanner,
  SKIPPING,
  type Subscriber,
  TOO_LONG,
  useAsMethods,
} from "../../kernels/contract.js";
import { BadChecksum, FrameTooLong, MalformedFrame } from "./errors.js";

/** The limit of a frame reader or writer. */
export interface FrameOptions {
  /** The most bytes in a frame's payload, from 1 up. Storage for one frame is set aside. */
  readonly maxLength: number;
}

/** A source that raises events. Without a `subscriber` field, its `onReadable` serves. */
interface EventSource extends BufRead {
  onReadable?: () => void;
  subscriber?: Subscriber;
}

export interface FrameReader {
  /** @internal */
  deliver(): void;
  /** @internal */
  openGate(): void;
  /**
   * Reads on, and returns the next frame's length. Otherwise it returns `WouldBlock` (call again when more has
   * arrived), `EndOfStream`, `Overrun`, an error of kind `InvalidData` for a bad frame, or the source's own error.
   */
  next(): number | IoError;
}

/**
 * What all frame readers share. The frames never depend on how the input was split. A bad or overlong frame
 * gives one error, and costs no frame after it. A frame that a gap has torn is dropped.
 */
export abstract class FrameReader {
  /** @internal */
  filled: number = 0;
  /** @internal */
  phase: number = 0;
  /** The latest frame's payload from index 0, valid until the reader reads on. */
  readonly frame: Uint8Array;
  /** The source's own ring or, for any other source, a window onto the bytes that it lends. @internal */
  readonly ring: Ring & { whenEmpty?: IoError | 0 };
  /** @internal */
  scanner: Scanner;
  /** @internal */
  readonly waiting: IoError;
  /** @internal */
  onFrame: ((frame: Uint8Array, length: number) => void) | undefined;
  /** @internal */
  delivering: boolean;
  /** How many frames were refused as bad or overlong. */
  badFrames: number;
  /** @internal */
  readonly lender: EventSource;
  private onLoss: ((error: IoError) => void) | undefined;
  /** The latest gap or line error. */
  private gap: IoError;

  /** @internal */
  protected constructor(source: BufRead, maxLength: number, scan: Scanner<never>) {
    checkInteger("maxLength", maxLength, 1, MAX_SIZE);
    // C finds the fields soonest in this order.
    this.frame = new Uint8Array(maxLength);
    const ring = (source as { receiveRing?: unknown }).receiveRing || source;
    this.ring =
      ring instanceof RingBuffer ? ring : { start: 0, length: 0, buffer: this.frame, dropsLineFeed: false };
    this.scanner = scan as Scanner;
    this.waiting = WouldBlock;
    this.onFrame = undefined;
    this.delivering = false;
    this.onLoss = undefined;
    this.badFrames = 0;
    this.gap = Overrun;
    this.lender = source;
  }

  /**
   * Gives `onFrame` each frame as it arrives, beginning now with those that wait. `onLoss` gets each bad frame, gap
   * and line error, and last `EndOfStream` or the port's failure, which ends the subscription.
   *
   * A second call replaces the functions. It throws if the source raises no events or has another subscriber.
   * @allocates
   */
  subscribe(onFrame: (frame: Uint8Array, length: number) => void, onLoss: (error: IoError) => void): void {
    const source = this.lender;
    if (typeof onFrame !== "function" || typeof onLoss !== "function")
      throw new Error("subscribe takes two functions: onFrame and onLoss");
    if (!("onReadable" in source)) throw new Error("this source raises no events: use forEachFrame");
    const hasPlace = "subscriber" in source;
    if (!this.onFrame && (hasPlace ? source.subscriber : source.onReadable))
      throw new Error("this source has a subscriber: unsubscribe it, or use a FrameSplitter");
    this.watch(true);
    if (hasPlace) source.subscriber = this;
    else this.takeOnReadable();
    this.onFrame = onFrame;
    this.onLoss = onLoss;
    this.catchUp();
    if (source.subscriber === this) this.openGate();
  }

  /** Ends any subscription, also from one of its functions. What follows the latest frame stays in the source. */
  unsubscribe(): void {
    closeGate(this);
    const source = this.lender;
    if (source.subscriber === this) source.subscriber = undefined;
    else if (this.onFrame) source.onReadable = undefined;
    this.onFrame = this.onLoss = undefined;
    this.watch(false);
  }

  /** @internal */
  catchUp(): void {
    if (!this.delivering) this.deliver();
  }

  /** @internal */
  lose(error: IoError): void {
    const onLoss = this.onLoss!;
    const isBadFrame = error === FrameTooLong || error === BadChecksum || error === MalformedFrame;
    if (!isBadFrame && error.kind !== "Overrun") this.unsubscribe();
    onLoss(error);
  }

  /** Starts or stops what a subscription needs beside its source. @internal */
  protected watch(_subscribed: boolean): void {}

  /** What the bytes left at the end of the stream amount to, as a scanner's result. @internal */
  protected finish(): number {
    const unfinished = this.phase !== SKIPPING && (this.phase || this.filled);
    this.filled = this.phase = 0;
    return unfinished ? MALFORMED : MORE;
  }

  /** Drops the frame that a gap has torn. @internal */
  protected tear(): number {
    this.filled = 0;
    this.phase = SKIPPING;
    return GAP;
  }

  /** @internal */
  protected countBadFrame(): void {
    this.badFrames++;
  }

  /** @internal */
  resume(result: number): number | IoError {
    while (result === MORE) {
      const count = this.lender.fillBuf();
      if (count === 0) {
        result = this.finish();
        if (result === MORE) return EndOfStream;
      } else if (typeof count === "number") result = this.scanLent(count);
      else if (count.kind === "Overrun") {
        this.gap = count;
        result = this.tear();
      } else if (count.kind === "WouldBlock") return WouldBlock;
      else if (count.kind !== "Interrupted") return count;
    }
    if (result >= 0) return result;
    if (result === GAP) return this.gap;
    this.countBadFrame();
    return result === TOO_LONG ? FrameTooLong : result === BAD_CHECKSUM ? BadChecksum : MalformedFrame;
  }

  /** @allocates */
  private takeOnReadable(): void {
    this.lender.onReadable = (): void => this.deliver();
  }

  private scanLent(count: number): number {
    const ring = this.ring;
    if (ring instanceof RingBuffer) return this.scanner(this, ring);
    ring.buffer = this.lender.buffer;
    ring.start = this.lender.start;
    ring.length = count;
    const result = this.scanner(this, ring);
    const used = count - ring.length;
    // The loan ends here.
    ring.buffer = this.frame;
    ring.start = ring.length = 0;
    this.lender.consume(used);
    return result;
  }
}

useAsMethods(FrameReader.prototype, { next: nextFrame, deliver: deliverFrames, openGate });
