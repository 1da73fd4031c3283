import { equalBytes, scanMixed } from "#kernels";
import { BANG, DOLLAR } from "../../kernels/ascii.js";
import type { Ring } from "../../kernels/contract.js";
import type { Claimant } from "../../kernels/portable/scan-marked.js";
import { SENTENCE_OVERHEAD } from "../../kernels/portable/scan-mixed.js";
import { checkInteger } from "../io/check.js";
import { MarkedReader } from "./marked-reader.js";
import { NmeaReader } from "./nmea-reader.js";
import { PacketReader } from "./packet-reader.js";

/** A reader that a `FrameSplitter` can serve: one whose frames begin with a mark. */
export type SplitReader = NmeaReader | PacketReader;

const MOST_READERS = 16;

function refuse(): never {
  throw new Error("this reader belongs to a FrameSplitter: read through that");
}

/** Returns the readers with those of packets first, because a sync may begin with `$`. @allocates */
function inTurn(readers: readonly SplitReader[]): SplitReader[] {
  if (!Array.isArray(readers)) throw new Error("readers must be an array");
  checkInteger("the number of readers", readers.length, 1, MOST_READERS);
  const packets: PacketReader[] = [];
  const sentences: SplitReader[] = [];
  for (let i = 0; i < readers.length; i++) {
    const reader = readers[i];
    if (reader instanceof PacketReader) packets.push(reader);
    else if (reader instanceof NmeaReader) sentences.push(reader);
    else throw new Error("only an NmeaReader or a PacketReader can share a source");
    if (reader.lender !== readers[0].lender) throw new Error("the readers must have the same source");
    if (readers.indexOf(reader) < i || reader.next === refuse || reader.onFrame)
      throw new Error("a reader is listed twice, subscribed, or in another splitter");
  }
  for (let i = 0; i < packets.length; i++)
    for (let j = 0; j < i; j++) {
      const a = packets[i].shape.sync;
      const b = packets[j].shape.sync;
      if (equalBytes(a, 0, b, 0, Math.min(a.length, b.length)))
        throw new Error("one format's sync begins another's, so their packets cannot be told apart");
    }
  return (packets as SplitReader[]).concat(sentences);
}

/**
 * Reads several protocols from one source, and gives each frame to the reader that it belongs to.
 *
 * Subscribe to the splitter or call its `next`, and no longer those of its readers. A frame's fields or header are then
 * in `reader`. No byte of a good frame is taken for the start of another.
 */
export class FrameSplitter extends MarkedReader {
  /** @internal */
  readonly first: Claimant;
  /** The reader whose frame, or bad frame, came last. */
  readonly reader: SplitReader;
  /** @internal */
  measured: number = 0;
  /** @internal */
  readonly view: Ring;

  /** Takes 1 to 16 new readers that all have the same source. If several `NmeaReader`s want a sentence, the first gets it. */
  constructor(readers: readonly SplitReader[]) {
    const all = inTurn(readers);
    const marks: number[] = [];
    let longest = 0;
    for (let i = 0; i < all.length; i++) {
      const reader = all[i];
      const isPacket = reader instanceof PacketReader;
      if (isPacket) marks.push(reader.marks[0]);
      else marks.push(DOLLAR, BANG);
      longest = Math.max(longest, isPacket ? reader.window.length : reader.frame.length + SENTENCE_OVERHEAD);
    }
    // The frame is always that of a reader, so only the window is needed.
    super(all[0].lender, 1, scanMixed, longest - 1, marks);
    this.first = this.reader = all[0];
    this.view = { start: 0, length: 0, buffer: this.window };
    for (let i = 0; i < all.length; i++) {
      const reader = all[i];
      (reader as Claimant).sibling = all[i + 1];
      // A preloaded prototype is frozen, so its methods cannot be hidden by assignment.
      Object.defineProperty(reader, "next", { value: refuse });
      Object.defineProperty(reader, "subscribe", { value: refuse });
      // This frees its own.
      if (reader instanceof PacketReader) reader.window = this.window;
    }
  }

  /** @internal */
  protected override countBadFrame(): void {
    this.badFrames++;
    this.reader.badFrames++;
  }
}
