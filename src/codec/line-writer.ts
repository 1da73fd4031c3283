import { encodeLine } from "#kernels";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import type { FrameOptions } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";
import { bytesOfEnding, type LineEnding } from "./line-ending.js";

/** How to set up a `LineWriter`. */
export interface LineWriterOptions extends FrameOptions {
  /** CRLF by default. */
  readonly ending?: LineEnding;
}

/** Writes lines. A payload with a CR or LF in it is refused, because it would arrive as two. */
export class LineWriter<S extends Write = Write> extends FrameWriter {
  /** @internal */
  readonly ending: Uint8Array;

  constructor(sink: WholeSink<S>, options: LineWriterOptions) {
    super(sink, options.maxLength, 2, encodeLine);
    this.ending = bytesOfEnding(options.ending ?? "\r\n");
  }
}
