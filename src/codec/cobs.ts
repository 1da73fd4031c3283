import { encodeCobs, openCobsGate, scanCobs } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { LONGEST_RUN } from "../../kernels/portable/encoders.js";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

/** Reads COBS frames, each ended by a zero. Repeated zeros make no frames; `01 00` is an empty one. */
export class CobsReader extends FrameReader {
  constructor(source: BufRead, options: FrameOptions) {
    super(source, options.maxLength, scanCobs);
  }
}

useAsMethods(CobsReader.prototype, { openGate: openCobsGate });

/** How to set up a `CobsWriter`. */
export interface CobsWriterOptions extends FrameOptions {
  /** Also puts a zero before each frame, which cuts off noise and boot messages. Off by default. */
  readonly leadingZero?: boolean;
}

/** Writes COBS frames, each ended by a zero. */
export class CobsWriter<S extends Write = Write> extends FrameWriter {
  /** @internal */
  readonly firstCode: number;

  constructor(sink: WholeSink<S>, options: CobsWriterOptions) {
    super(sink, options.maxLength, Math.floor(options.maxLength / LONGEST_RUN) + 3, encodeCobs);
    this.firstCode = options.leadingZero ? 1 : 0;
  }
}
