import type { Scanner } from "../../kernels/contract.js";
import { AT_END, AT_GAP } from "../../kernels/portable/scan-marked.js";
import type { BufRead } from "../io/traits/traits.js";
import { FrameReader } from "./frame-reader.js";

/** A reader of frames that begin with a mark. It keeps each candidate, so as to search it if it proves false. */
export abstract class MarkedReader extends FrameReader {
  /** @internal */
  head: number = 0;
  /** @internal */
  needed: number = 0;
  /** @internal */
  window: Uint8Array;
  /** @internal */
  reported: number = 0;
  /** @internal */
  readonly marks: Uint8Array;

  /** @internal */
  protected constructor(
    source: BufRead,
    maxLength: number,
    scan: Scanner<never>,
    overhead: number,
    marks: number[],
  ) {
    super(source, maxLength, scan);
    this.window = new Uint8Array(maxLength + overhead);
    this.marks = new Uint8Array(marks);
  }

  /** @internal */
  protected override finish(): number {
    this.phase = AT_END;
    const result = this.scanner(this, this.ring);
    this.phase = 0;
    return result;
  }

  /** Whole frames in the window come before the gap. @internal */
  protected override tear(): number {
    this.phase = AT_GAP;
    return this.scanner(this, this.ring);
  }
}
