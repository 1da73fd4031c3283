import { copyBytes, findByte } from "#kernels";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import type { FrameOptions } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

const LF = 10;
const CR = 13;

/** How to set up a `LineWriter`. */
export interface LineWriterOptions extends FrameOptions {
  /** CRLF by default. */
  readonly ending?: "\n" | "\r\n" | "\r";
}

/** Writes lines. A payload with a CR or LF in it is refused, because it would arrive as two. */
export class LineWriter<S extends Write = Write> extends FrameWriter {
  private readonly ending: string;

  constructor(sink: WholeSink<S>, options: LineWriterOptions) {
    super(sink, options.maxLength, 2);
    this.ending = options.ending ?? "\r\n";
    if (["\n", "\r\n", "\r"].indexOf(this.ending) < 0) throw new Error("ending must be LF, CRLF or CR");
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    if (findByte(buf, offset, length, LF) >= 0 || findByte(buf, offset, length, CR) >= 0) return -1;
    copyBytes(this.encoded, 0, buf, offset, length);
    if (this.ending !== "\n") this.encoded[length++] = CR;
    if (this.ending !== "\r") this.encoded[length++] = LF;
    return length;
  }
}
