import { encodeDelimited, scanDelimited } from "#kernels";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { finishDelimited, prepareDelimiter } from "./delimiter.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

/** How to set up a `DelimitedReader` or `DelimitedWriter`. */
export interface DelimitedOptions extends FrameOptions {
  /** The 1 to 255 bytes that end each frame. They are copied. */
  readonly delimiter: Uint8Array;
}

/** Reads frames that end in any delimiter. Frames may be empty, and the last one needs no delimiter. */
export class DelimitedReader extends FrameReader {
  /** @internal */
  readonly delimiter: Uint8Array;

  constructor(source: BufRead, options: DelimitedOptions) {
    super(source, options.maxLength, scanDelimited);
    this.delimiter = prepareDelimiter(options.delimiter);
  }

  /** @internal */
  protected override finish(): number {
    return finishDelimited(this, this.delimiter);
  }
}

/** Writes frames that end in a delimiter. It refuses a payload in which a reader would find the delimiter early. */
export class DelimitedWriter<S extends Write = Write> extends FrameWriter {
  /** @internal */
  readonly delimiter: Uint8Array;

  constructor(sink: WholeSink<S>, options: DelimitedOptions) {
    const delimiter = prepareDelimiter(options.delimiter);
    super(sink, options.maxLength, delimiter.length >> 1, encodeDelimited);
    this.delimiter = delimiter;
  }
}
