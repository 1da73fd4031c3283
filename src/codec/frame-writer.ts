import { writeFrame } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { writeAll } from "../io/transfer/exact.js";
import type { AtomicWrite, Write } from "../io/traits/traits.js";

/** A payload had more than the writer's `maxLength` bytes. */
export const PayloadTooLong: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "payload is longer than maxLength",
);

/** The format cannot carry this payload: a reader would see something else. */
export const Unframeable: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the format cannot carry this payload: it is empty, or has a reserved byte or value",
);

type Encode = (this: never, buf: Uint8Array, offset: number, length: number) => number;

export interface FrameWriter {
  /**
   * Writes the range as one frame, and returns the range's length. After `WouldBlock` nothing was written, and
   * the call can be repeated. A frame that the format or the sink's ring can never hold gives the kind `InvalidInput`.
   */
  writeFrame(buf: Uint8Array, offset?: number, length?: number): number | IoError;
}

/** What all frame writers share: each frame is encoded first, then written whole or not at all. */
export abstract class FrameWriter {
  /** @internal */
  readonly encoded: Uint8Array;
  /** The most bytes in a payload. */
  readonly maxLength: number;
  /** @internal */
  readonly encode: Encode;
  /** @internal */
  readonly send: typeof writeAll;
  /** @internal */
  readonly sink: AtomicWrite;
  /** @internal */
  readonly tooLong: IoError;
  /** @internal */
  readonly unframeable: IoError;

  /** @internal */
  protected constructor(sink: Write, maxLength: number, overhead: number, encode: Encode) {
    checkInteger("maxLength", maxLength, 1, MAX_SIZE >> 1);
    this.encoded = new Uint8Array(maxLength + overhead);
    this.maxLength = maxLength;
    this.encode = encode;
    this.send = writeAll;
    this.sink = sink as AtomicWrite;
    this.tooLong = PayloadTooLong;
    this.unframeable = Unframeable;
  }
}

useAsMethods(FrameWriter.prototype, { writeFrame });
