import type { IoError } from "../../io/errors/error.js";
import { BLANK, DATA, WRITTEN } from "./log-cells.js";
import type { LabelFacts } from "./log-label.js";
import { JUNK, LABELLED, type LogStore, TORN } from "./log-store.js";

/** What a ring's sector headers say. Its `LabelFacts` are those of the newest label. */
export class LogSurvey implements LabelFacts {
  /** -1 if there is no label. */
  sequence: number = -1;
  first: number = 0;
  skipped: number = 0;
  previousEnd: number = 0;
  /** The sector to open next. */
  next: number = 0;
  /** The newest sector whose header says that all earlier ones are consumed. */
  consumedSector: number = 0;
  /** The bad sectors that the labels name: in all, and in the lap of the newest. */
  bad: number = 0;
  badInLap: number = 0;
  private readonly store: LogStore;

  constructor(store: LogStore) {
    this.store = store;
  }

  /** Reads every header, and refuses flash that holds something else. */
  run(): undefined | IoError {
    const store = this.store;
    const count = store.sectorCount;
    let junk = 0;
    let lastJunk = -1;
    let firstBlank = -1;
    let tornAfterFirst = 0;
    this.sequence = -1;
    this.first = this.consumedSector = this.bad = this.badInLap = 0;
    for (let place = 0; place < count; place++) {
      const found = store.readHeader(place);
      if (typeof found !== "number") return found;
      const error = found === LABELLED ? this.noteLabel() : undefined;
      if (error) return error;
      if (found === BLANK && firstBlank < 0) firstBlank = place;
      if (found === TORN && place) tornAfterFirst++;
      if (found === JUNK) {
        junk++;
        lastJunk = place;
      }
    }
    if (this.sequence < 0 && tornAfterFirst === count - 1) return this.beginSecondLap();
    this.next = this.sequence < 0 ? firstBlank : this.sequence + 1;
    // Wear may cost one sector in use both its labels. More than that is another program's work.
    const inUse = this.sequence - Math.max(this.first, this.sequence + 2 - count);
    const mayBeJunk = this.sequence < 0 ? 0 : count - inUse + this.bad;
    // Beyond the spare lie only sectors that the ring has never reached.
    return junk > mayBeJunk || lastJunk > this.next ? store.kind.foreignData : undefined;
  }

  private noteLabel(): undefined | IoError {
    const store = this.store;
    const label = store.label;
    this.bad += label.skipped;
    if (label.sequence > this.sequence) {
      this.sequence = label.sequence;
      this.first = label.first;
      this.skipped = label.skipped;
      this.previousEnd = label.previousEnd;
      this.badInLap = this.bad;
    }
    if (label.sequence <= this.consumedSector || store.cells.zerosIn(0, store.writeSize) < WRITTEN)
      return undefined;
    // No CRC covers a mark.
    const mark = store.cells.readMark(store.addressOf(label.sequence));
    if (typeof mark !== "number") return mark;
    if (mark >= WRITTEN) this.consumedSector = label.sequence;
    return undefined;
  }

  /** Cuts have torn the first label of one sector after another. The others show that sector 0 is the ring's to erase. */
  private beginSecondLap(): undefined | IoError {
    const store = this.store;
    this.next = store.sectorCount;
    const body = store.addressOf(store.sectorCount - 1) + store.headerSize;
    const zeros = store.cells.countZeros(body, store.sectorSize - store.headerSize);
    if (typeof zeros !== "number") return zeros;
    return zeros < DATA ? undefined : store.kind.foreignData;
  }
}
