import { openLineGate, scanDelimited, scanLine } from "#kernels";
import { LF } from "../../kernels/ascii.js";
import {
  GAP,
  MORE,
  type Ring,
  type Scanner,
  SKIPPING,
  TOO_LONG,
  useAsMethods,
} from "../../kernels/contract.js";
import { consumeTo, spanEnd } from "../../kernels/portable/scan.js";
import { RingBuffer } from "../buffer/ring-buffer.js";
import type { BufRead } from "../io/traits/traits.js";
import { finishDelimited, prepareDelimiter } from "./delimiter.js";
import { type FrameOptions, FrameReader } from "./frame-reader.js";
import { bytesOfEnding, type LineEnding } from "./line-ending.js";

/** UTF-8's byte-order mark, first byte lowest. */
const MARK = 0xbfbbef;

/** How to set up a `LineReader`. */
export interface LineReaderOptions extends FrameOptions {
  /** The one line end. Any other CR or LF is then part of a line. By default LF, CRLF and CR all end lines. */
  readonly ending?: LineEnding;
}

/**
 * Reads lines. The frame is the line without its end, and may be empty. A last line needs no end. A UTF-8
 * byte-order mark at the start of the stream is left out.
 */
export class LineReader extends FrameReader {
  /** The exact ending, or empty. @internal */
  readonly delimiter: Uint8Array;
  /** The scanner once it is known whether a mark leads the stream. */
  private readonly scanText: Scanner<this>;
  /** How much of a byte-order mark has been read and held back. */
  private marked: number = 0;
  /** The result for a line that ended at a CR, until it is known whether an LF follows. */
  private held: number | undefined = undefined;
  private gapFollows: boolean = false;

  constructor(source: BufRead, options: LineReaderOptions) {
    super(source, options.maxLength, LineReader.prototype.scanMark);
    const ending = options.ending;
    this.delimiter = ending === undefined ? new Uint8Array(0) : prepareDelimiter(bytesOfEnding(ending));
    this.scanText = ending ? scanDelimited : this.ring instanceof RingBuffer ? scanLine : this.scanLentLine;
  }

  /** @internal */
  protected override finish(): number {
    if (this.held !== undefined) return this.release();
    const tooLong = this.releaseMark();
    const result = finishDelimited(this, this.delimiter);
    return tooLong ? TOO_LONG : result;
  }

  /** @internal */
  protected override tear(): number {
    const result = this.release();
    this.gapFollows = result !== MORE;
    this.filled = 0;
    this.phase = SKIPPING;
    return this.gapFollows ? result : GAP;
  }

  /** The scanner for a source that is no ring. If it cannot drop a late LF itself, a CR's line waits for the next byte. */
  private scanLentLine(_state: this, ring: Ring): number {
    if (this.gapFollows) {
      this.gapFollows = false;
      return GAP;
    }
    if (!ring.length) return MORE;
    if (this.held !== undefined) {
      if (ring.buffer[ring.start] === LF) consumeTo(ring, ring.start + 1);
      return this.release();
    }
    const result = scanLine(this, ring);
    if (!ring.dropsLineFeed) return result;
    ring.dropsLineFeed = false;
    const source: BufRead & Pick<Ring, "dropsLineFeed"> = this.lender;
    if (source.dropsLineFeed === undefined) this.held = result;
    else source.dropsLineFeed = true;
    return this.held === undefined ? result : MORE;
  }

  private release(): number {
    const result = this.held ?? MORE;
    this.held = undefined;
    return result;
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
    return this.releaseMark() ? TOO_LONG : this.scanText(this, ring);
  }

  /** What began like a mark was text after all. Returns whether it alone is too long. */
  private releaseMark(): boolean {
    // After a gap the held bytes are part of the torn line.
    if (this.phase) this.marked = 0;
    const tooLong = this.marked > this.frame.length;
    if (tooLong) this.phase = SKIPPING;
    else for (let i = 0; i < this.marked; i++) this.frame[this.filled++] = this.markByte(i);
    this.marked = 0;
    this.scanner = this.scanText as Scanner;
    return tooLong;
  }

  private markByte(index: number): number {
    return (MARK >> (8 * index)) & 0xff;
  }
}

useAsMethods(LineReader.prototype, { openGate: openLineGate });
