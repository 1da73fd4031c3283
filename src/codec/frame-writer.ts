import { checkRange } from "#kernels";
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

/** What all frame writers share: each frame is encoded first, then written whole or not at all. */
export abstract class FrameWriter {
  /** @internal */
  protected readonly encoded: Uint8Array;
  /** The most bytes in a payload. */
  readonly maxLength: number;
  private readonly sink: AtomicWrite;

  /** @internal */
  protected constructor(sink: Write, maxLength: number, overhead: number) {
    checkInteger("maxLength", maxLength, 1, MAX_SIZE >> 1);
    this.encoded = new Uint8Array(maxLength + overhead);
    this.maxLength = maxLength;
    this.sink = sink as AtomicWrite;
  }

  /**
   * Writes the range as one frame, and returns the range's length. After `WouldBlock` nothing was written, and
   * the call can be repeated. A frame that the format or the sink's ring can never hold gives the kind `InvalidInput`.
   */
  writeFrame(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    if (length > this.maxLength) return PayloadTooLong;
    const size = this.encode(buf, offset, length);
    if (size < 0) return Unframeable;
    const written = writeAll(this.sink, this.encoded, 0, size);
    return typeof written === "number" ? length : written;
  }

  /** Fills `encoded`, and returns how much of it; -1 if the format cannot carry the payload. @internal */
  protected abstract encode(buf: Uint8Array, offset: number, length: number): number;
}
