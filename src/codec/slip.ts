import { encodeSlip, openSlipGate, scanSlip } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

/** Reads SLIP frames (RFC 1055). Repeated END bytes make no empty frames, and a wrong escape is a bad frame. */
export class SlipReader extends FrameReader {
  constructor(source: BufRead, options: FrameOptions) {
    super(source, options.maxLength, scanSlip);
  }
}

useAsMethods(SlipReader.prototype, { openGate: openSlipGate });

/**
 * Writes SLIP frames, each between two END bytes: the first cuts off any noise on the line. An empty payload
 * is refused, because readers pass over it.
 */
export class SlipWriter<S extends Write = Write> extends FrameWriter {
  constructor(sink: WholeSink<S>, options: FrameOptions) {
    super(sink, options.maxLength, options.maxLength + 2, encodeSlip);
  }
}
