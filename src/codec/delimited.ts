import { copyBytes, findByte } from "#kernels";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { MORE, type Ring, SKIPPING, TOO_LONG } from "../../kernels/contract.js";
import { consumeTo, spanEnd } from "../../kernels/portable/scan.js";
import { Delimiter } from "./delimiter.js";
import { type FrameOptions, FrameReader, GAP } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

/** How to set up a `DelimitedReader` or `DelimitedWriter`. */
export interface DelimitedOptions extends FrameOptions {
  /** The 1 to 255 bytes that end each frame. They are copied. */
  readonly delimiter: Uint8Array;
}

/** Reads frames that end in any delimiter. Frames may be empty, and the last one needs no delimiter. */
export class DelimitedReader extends FrameReader {
  private readonly delimiter: Delimiter;
  /** How many of the latest bytes match the delimiter's start. They stay out of the frame until that fails. */
  private matched: number = 0;

  constructor(source: BufRead, options: DelimitedOptions) {
    super(source, options.maxLength, DelimitedReader.prototype.scanDelimited);
    this.delimiter = new Delimiter(options.delimiter);
  }

  /** @internal */
  protected override finish(): number {
    const fits = this.append(this.delimiter.bytes, 0, this.matched);
    return fits ? this.endFrame(1) : TOO_LONG;
  }

  /** @internal */
  protected override tear(): number {
    this.matched = 0;
    this.phase = SKIPPING;
    return GAP;
  }

  private scanDelimited(_state: this, ring: Ring): number {
    const buffer = ring.buffer;
    const bytes = this.delimiter.bytes;
    const end = spanEnd(ring);
    let at = ring.start;
    let result = MORE;
    while (at < end && result === MORE) {
      const before = this.matched;
      let fits: boolean;
      if (!before && buffer[at] !== bytes[0]) {
        const found = findByte(buffer, at, end - at, bytes[0]);
        const run = (found < 0 ? end : found) - at;
        fits = this.append(buffer, at, run);
        at += run;
      } else {
        const after = this.delimiter.advance(before, buffer[at]);
        // Bytes that fell out of the match belong to the frame, and so does this one if it matches nothing.
        fits = this.append(bytes, 0, after ? before + 1 - after : before);
        if (!after) fits = this.append(buffer, at, 1) && fits;
        this.matched = after;
        at++;
      }
      if (!fits) result = TOO_LONG;
      else if (this.matched === bytes.length) result = this.endFrame(0);
    }
    consumeTo(ring, at);
    return result;
  }

  /** Returns false, once, when the frame outgrows its storage. */
  private append(buf: Uint8Array, offset: number, length: number): boolean {
    if (this.phase === SKIPPING || !length) return true;
    if (length > this.frame.length - this.filled) {
      this.phase = SKIPPING;
      return false;
    }
    copyBytes(this.frame, this.filled, buf, offset, length);
    this.filled += length;
    return true;
  }

  private endFrame(minLength: number): number {
    const result = this.phase === SKIPPING || this.filled < minLength ? MORE : this.filled;
    this.filled = this.phase = this.matched = 0;
    return result;
  }
}

/** Writes frames that end in a delimiter. It refuses a payload in which a reader would find the delimiter early. */
export class DelimitedWriter<S extends Write = Write> extends FrameWriter {
  private readonly delimiter: Delimiter;

  constructor(sink: WholeSink<S>, options: DelimitedOptions) {
    super(sink, options.maxLength, options.delimiter.length);
    this.delimiter = new Delimiter(options.delimiter);
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    const bytes = this.delimiter.bytes;
    const size = length + bytes.length;
    copyBytes(this.encoded, 0, buf, offset, length);
    copyBytes(this.encoded, length, bytes, 0, bytes.length);
    let at = 0;
    for (let matched = 0; matched < bytes.length; at++) {
      if (!matched) at = findByte(this.encoded, at, size - at, bytes[0]);
      matched = this.delimiter.advance(matched, this.encoded[at]);
    }
    return at === size ? size : -1;
  }
}
