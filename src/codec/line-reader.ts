import { scanLine } from "#kernels";
import type { BufRead } from "../io/traits/traits.js";
import { MORE, type Ring, SKIPPING, TOO_LONG } from "../../kernels/contract.js";
import { consumeTo, spanEnd } from "../../kernels/portable/scan.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";

/** UTF-8's byte-order mark, first byte lowest. */
const MARK = 0xbfbbef;

/**
 * Reads lines that end in LF, CRLF or CR, in any mix. The frame is the line without its end, and may be empty.
 * A last line needs no end. A UTF-8 byte-order mark at the start of the stream is left out.
 */
export class LineReader extends FrameReader {
  /** How much of a byte-order mark has been read and held back. */
  private marked: number = 0;

  constructor(source: BufRead, options: FrameOptions) {
    super(source, options.maxLength, LineReader.prototype.scanMark);
  }

  /** How much of a line without an end lies in `frame`. @internal */
  unfinishedLength(): number {
    return this.phase === SKIPPING ? 0 : this.filled;
  }

  /** @internal */
  skipUnfinished(): void {
    this.phase = SKIPPING;
  }

  /** @internal */
  protected override finish(): number {
    const tooLong = this.releaseMark();
    const length = this.unfinishedLength();
    this.filled = this.phase = 0;
    return tooLong ? TOO_LONG : length || MORE;
  }

  /** The scanner until it is known whether a mark leads the stream. */
  private scanMark(_state: this, ring: Ring): number {
    const end = spanEnd(ring);
    let at = ring.start;
    while (!this.phase && at < end && this.marked < 3 && ring.buffer[at] === this.markByte(this.marked)) {
      at++;
      this.marked++;
    }
    consumeTo(ring, at);
    if (this.marked === 3) this.marked = 0;
    else if (at === end) return MORE;
    return this.releaseMark() ? TOO_LONG : scanLine(this, ring);
  }

  /** What began like a mark was text after all. Returns whether it alone is too long. */
  private releaseMark(): boolean {
    // After a gap the held bytes are part of the torn line.
    if (this.phase) this.marked = 0;
    const tooLong = this.marked > this.frame.length;
    if (tooLong) this.phase = SKIPPING;
    else for (let i = 0; i < this.marked; i++) this.frame[this.filled++] = this.markByte(i);
    this.marked = 0;
    this.scanner = scanLine;
    return tooLong;
  }

  private markByte(index: number): number {
    return (MARK >> (8 * index)) & 0xff;
  }
}
