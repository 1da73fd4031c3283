import { copyBytes, findByte, scanSlip } from "#kernels";
import type { BufRead, Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { SLIP_END, SLIP_ESC, SLIP_ESC_END, SLIP_ESC_ESC } from "../../kernels/portable/scan-slip.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { FrameWriter } from "./frame-writer.js";

/** Reads SLIP frames (RFC 1055). Repeated END bytes make no empty frames, and a wrong escape is a bad frame. */
export class SlipReader extends FrameReader {
  constructor(source: BufRead, options: FrameOptions) {
    super(source, options.maxLength, scanSlip);
  }
}

function findOrEnd(buf: Uint8Array, offset: number, end: number, value: number): number {
  const index = findByte(buf, offset, end - offset, value);
  return index < 0 ? end : index;
}

/**
 * Writes SLIP frames, each between two END bytes: the first cuts off any noise on the line. An empty payload
 * is refused, because readers pass over it.
 */
export class SlipWriter<S extends Write = Write> extends FrameWriter {
  constructor(sink: WholeSink<S>, options: FrameOptions) {
    super(sink, options.maxLength, options.maxLength + 2);
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    if (!length) return -1;
    const encoded = this.encoded;
    const end = offset + length;
    let size = 0;
    let nextEnd = -1;
    let nextEscape = -1;
    encoded[size++] = SLIP_END;
    while (offset < end) {
      if (nextEnd < offset) nextEnd = findOrEnd(buf, offset, end, SLIP_END);
      if (nextEscape < offset) nextEscape = findOrEnd(buf, offset, end, SLIP_ESC);
      const special = Math.min(nextEnd, nextEscape);
      copyBytes(encoded, size, buf, offset, special - offset);
      size += special - offset;
      offset = special + 1;
      if (special === end) break;
      encoded[size++] = SLIP_ESC;
      encoded[size++] = special === nextEnd ? SLIP_ESC_END : SLIP_ESC_ESC;
    }
    encoded[size++] = SLIP_END;
    return size;
  }
}
