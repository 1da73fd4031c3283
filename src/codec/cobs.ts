import { copyBytes, findByte, scanCobs } from "#kernels";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

const LONGEST_RUN = 254;

/** Reads COBS frames, each ended by a zero. Repeated zeros make no frames; `01 00` is an empty one. */
export class CobsReader extends FrameReader {
  constructor(source: BufRead, options: FrameOptions) {
    super(source, options.maxLength, scanCobs);
  }
}

/** How to set up a `CobsWriter`. */
export interface CobsWriterOptions extends FrameOptions {
  /** Also puts a zero before each frame, which cuts off noise and boot messages. Off by default. */
  readonly leadingZero?: boolean;
}

/** Writes COBS frames, each ended by a zero. */
export class CobsWriter<S extends Write = Write> extends FrameWriter {
  private readonly firstCode: number;

  constructor(sink: WholeSink<S>, options: CobsWriterOptions) {
    super(sink, options.maxLength, Math.floor(options.maxLength / LONGEST_RUN) + 3);
    this.firstCode = options.leadingZero ? 1 : 0;
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    const encoded = this.encoded;
    const end = offset + length;
    let size = this.firstCode;
    for (;;) {
      const reach = Math.min(end - offset, LONGEST_RUN);
      const zero = findByte(buf, offset, reach, 0);
      const run = zero < 0 ? reach : zero - offset;
      encoded[size] = run + 1;
      copyBytes(encoded, size + 1, buf, offset, run);
      size += run + 1;
      offset += run;
      if (zero >= 0) offset++;
      else if (offset === end) break;
    }
    encoded[size] = 0;
    return size + 1;
  }
}
