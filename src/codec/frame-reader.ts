import { nextFrame } from "#kernels";
import { RingBuffer } from "../buffer/ring-buffer.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { EndOfStream, Overrun, WouldBlock } from "../io/errors/stream-errors.js";
import type { BufRead } from "../io/traits/traits.js";
import {
  BAD_CHECKSUM,
  MALFORMED,
  MORE,
  type Ring,
  type Scanner,
  SKIPPING,
  TOO_LONG,
  useAsMethods,
} from "../../kernels/contract.js";
import { BadChecksum, FrameTooLong, MalformedFrame } from "./errors.js";

/** The limit of a frame reader or writer. */
export interface FrameOptions {
  /** The most bytes in a frame's payload, from 1 up. Storage for one frame is set aside. */
  readonly maxLength: number;
}

/** A scanner's code for "report the gap now". */
export const GAP = -5;

/** @allocates */
export function frameStorage(maxLength: number): Uint8Array {
  checkInteger("maxLength", maxLength, 1, MAX_SIZE);
  return new Uint8Array(maxLength);
}

export interface FrameReader {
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
  /** The latest frame's payload from index 0, valid until the next call of `next`. */
  readonly frame: Uint8Array;
  /** The source's own ring or, for any other source, a window onto the bytes that it lends. @internal */
  readonly ring: Ring & { whenEmpty?: IoError | 0 };
  /** @internal */
  protected scanner: Scanner;
  /** @internal */
  readonly waiting: IoError = WouldBlock;
  /** How many frames were refused as bad or overlong. */
  badFrames: number = 0;
  /** @internal */
  protected readonly lender: BufRead;

  /** @internal */
  protected constructor(source: BufRead, maxLength: number, scan: Scanner<never>) {
    this.frame = frameStorage(maxLength);
    const ring = (source as { receiveRing?: unknown }).receiveRing || source;
    this.ring = ring instanceof RingBuffer ? ring : { start: 0, length: 0, buffer: this.frame };
    this.scanner = scan as Scanner;
    this.lender = source;
  }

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
  resume(result: number): number | IoError {
    while (result === MORE) {
      const count = this.lender.fillBuf();
      if (count === 0) {
        result = this.finish();
        if (result === MORE) return EndOfStream;
      } else if (typeof count === "number") result = this.scanLent(count);
      else if (count.kind === "Overrun") result = this.tear();
      else if (count.kind !== "Interrupted") return count;
    }
    if (result >= 0) return result;
    if (result === GAP) return Overrun;
    this.badFrames++;
    return result === TOO_LONG ? FrameTooLong : result === BAD_CHECKSUM ? BadChecksum : MalformedFrame;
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

useAsMethods(FrameReader.prototype, { next: nextFrame });
