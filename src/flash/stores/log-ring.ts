import type { IoError } from "../../io/errors/error.js";
import { LogForeignData, LogFull } from "./log-errors.js";
import { LogSpare } from "./log-spare.js";
import { BLANK, BROKEN_RECORD, LABELLED, type LogStore, NO_RECORD, WRITTEN } from "./log-store.js";

const MAX_SEQUENCE = 0xffffffff;

/**
 * Which of a log's sectors hold records, and where the next one goes.
 *
 * Sectors are numbered without end, and sector n lies at n modulo their count. The one after the newest never
 * holds records, so a cut erase can harm none. A position is a sector's number times its size, plus an offset.
 */
export class LogRing {
  readonly store: LogStore;
  readonly spare: LogSpare;
  /** The newest sector. In a log with none it is `first - 1`. */
  head: number = -1;
  /** The offset after the head's last record. */
  end: number = 0;
  /** The newest sector whose header says that all earlier ones are consumed, as of the last `scan`. */
  consumedSector: number = 0;
  /** The sector in which the log began, or was last cleared. */
  private first: number = 0;
  private previousEnd: number = 0;
  /** Whether the head takes no more records. */
  private sealed: boolean = true;
  private lacksLabelCopy: boolean = false;
  /** After a failed program, only the flash knows how far it got. */
  private tailUnknown: boolean = false;

  constructor(store: LogStore) {
    this.store = store;
    this.spare = new LogSpare(store);
  }

  /** The oldest sector that holds records. */
  get oldest(): number {
    return Math.max(this.first, this.head + 2 - this.store.sectorCount);
  }

  /** Whether any sector has been opened. */
  get hasHead(): boolean {
    return this.head >= this.first;
  }

  get startPosition(): number {
    return Math.min(this.oldest * this.store.sectorSize + this.store.headerSize, this.endPosition);
  }

  get endPosition(): number {
    return this.head * this.store.sectorSize + this.end;
  }

  /** Finds the head from the sector headers, and its end from its records. It writes nothing. */
  scan(): undefined | IoError {
    const store = this.store;
    let lastUnlabelled = -1;
    let unlabelled = 0;
    let firstBlank = -1;
    let onlyTorn = true;
    this.head = -1;
    this.first = this.consumedSector = 0;
    for (let place = 0; place < store.sectorCount; place++) {
      const found = store.readHeader(place);
      if (typeof found !== "number") return found;
      if (found === LABELLED) this.noteLabel();
      else if (found === WRITTEN) {
        lastUnlabelled = place;
        unlabelled++;
        onlyTorn = onlyTorn && store.isTornFirstLabel(place);
      } else if (found === BLANK && firstBlank < 0) firstBlank = place;
    }
    if (this.head < 0) {
      if (!onlyTorn) return LogForeignData;
      // A torn first label is passed over: a cut in erasing it would leave bytes that look foreign.
      this.beginAt(firstBlank < 0 ? store.sectorCount : firstBlank);
      return undefined;
    }
    // Beyond the spare lie only sectors that the log has never reached.
    if (lastUnlabelled > this.head + 1) return LogForeignData;
    // Wear may cost one sector in use both its labels. More than that is another program's work.
    if (unlabelled > store.sectorCount - (this.head - this.oldest)) return LogForeignData;
    this.spare.moveTo(this.head + 1, true);
    this.end = store.headerSize;
    return this.scanTail();
  }

  /** Makes this a log with no sectors yet. */
  beginAt(sequence: number): void {
    this.first = sequence;
    this.head = sequence - 1;
    this.end = this.store.sectorSize;
    this.sealed = true;
    this.lacksLabelCopy = this.tailUnknown = false;
    this.spare.moveTo(sequence, false);
  }

  /** Whether the head has room for a record. */
  fits(length: number): boolean | IoError {
    const error = this.tailUnknown ? this.scanTail() : undefined;
    return error || (!this.sealed && this.end + this.store.slotSize(length) <= this.store.sectorSize);
  }

  /** Adds a record that `fits`. */
  write(buf: Uint8Array, offset: number, length: number): undefined | IoError {
    const store = this.store;
    const error =
      this.copyLabel() || store.writeRecord(store.addressOf(this.head) + this.end, buf, offset, length);
    if (error) this.tailUnknown = true;
    else this.end += store.slotSize(length);
    return error;
  }

  /** Makes the prepared spare the head, under the number `sequence`. With `clear`, all earlier sectors retire. */
  open(sequence: number, clear: boolean): undefined | IoError {
    if (sequence > MAX_SEQUENCE) return LogFull;
    const first = clear ? sequence : this.first;
    const previousEnd = this.hasHead && sequence === this.head + 1 ? this.end : 0;
    const error = this.store.writeLabel(0, sequence, first, previousEnd);
    if (error) {
      // The label may be there all the same, and it says where the head ends.
      this.sealed = true;
      this.spare.moveTo(this.head + 1, this.hasHead);
      if (!this.hasHead) this.spare.condemn();
      return error;
    }
    this.head = sequence;
    this.first = first;
    this.previousEnd = previousEnd;
    this.end = this.store.headerSize;
    this.sealed = this.tailUnknown = false;
    this.lacksLabelCopy = true;
    this.spare.moveTo(sequence + 1, true);
    const copyError = this.copyLabel();
    if (copyError) this.tailUnknown = true;
    return copyError;
  }

  /** Keeps new records out of a damaged sector, where no reader would find them. */
  abandon(sequence: number): void {
    if (sequence !== this.head) return;
    this.sealed = true;
    this.tailUnknown = false;
    this.end = this.store.sectorSize;
  }

  private noteLabel(): void {
    const store = this.store;
    if (store.consumed === WRITTEN) this.consumedSector = Math.max(this.consumedSector, store.label.sequence);
    if (store.label.sequence < this.head) return;
    this.head = store.label.sequence;
    this.first = store.label.first;
    this.previousEnd = store.label.previousEnd;
  }

  private copyLabel(): undefined | IoError {
    if (!this.lacksLabelCopy) return undefined;
    this.lacksLabelCopy = false;
    return this.store.writeLabel(1, this.head, this.first, this.previousEnd);
  }

  /** Moves `end` past the head's committed records, and seals the head unless all that follows is blank. */
  private scanTail(): undefined | IoError {
    const store = this.store;
    const copyAt = store.labelAddress(this.head, 1);
    const copy = store.readZeros(copyAt, store.labelAddress(this.head, 2) - copyAt);
    if (typeof copy !== "number") return copy;
    this.lacksLabelCopy = copy === BLANK;
    let offset = this.end;
    let length = store.readSlot(this.head, offset);
    while (typeof length === "number" && length >= 0) {
      offset += store.slotSize(length);
      if (store.committed !== BLANK) this.end = offset;
      length = store.readSlot(this.head, offset);
    }
    if (typeof length !== "number") return length;
    if (length === BROKEN_RECORD) this.end = store.sectorSize;
    const rest =
      length === NO_RECORD && offset === this.end
        ? store.readZeros(store.addressOf(this.head) + offset, store.sectorSize - offset)
        : WRITTEN;
    if (typeof rest !== "number") return rest;
    this.sealed = rest !== BLANK;
    this.tailUnknown = false;
    return undefined;
  }
}
