import { checkInteger } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { MAX_EXACT } from "../../io/limits.js";
import { EndOfStream } from "../../io/errors/stream-errors.js";
import type { FlashLog } from "./flash-log.js";
import { LogDamaged, LogOverrun, LogRecordTooLong } from "./log-errors.js";
import type { LogRing } from "./log-ring.js";
import { BLANK, BROKEN_RECORD, LABELLED, type LogStore, NO_RECORD } from "./log-store.js";

/** How to set up a `FlashLogReader`. */
export interface FlashLogReaderOptions {
  /** The longest record to deliver, up to 65,535 bytes. 256 by default. */
  readonly maxLength?: number;
}

/** Reads a `FlashLog`'s records, oldest first. A log can have any number of readers, and be appended to meanwhile. */
export class FlashLogReader {
  /** The record that `next` gave, from index 0. It is valid until the next call. */
  readonly frame: Uint8Array;
  private readonly log: FlashLog;
  private readonly ring: LogRing;
  private readonly store: LogStore;
  private at: number = 0;
  /** The sector whose label was last found intact. */
  private entered: number = -1;

  /** The reader starts at the first record that is not consumed. */
  constructor(log: FlashLog, options: FlashLogReaderOptions = {}) {
    const maxLength = options.maxLength ?? 256;
    checkInteger("maxLength", maxLength, 1, 0xffff);
    this.frame = new Uint8Array(maxLength);
    this.log = log;
    this.ring = log.ring;
    this.store = log.ring.store;
  }

  /**
   * Where the reader is: a whole number below 2^53 that only grows as the log does. Save it for `seek`, also across
   * restarts, or give it to the log's `consume`. 0 stands for the first record that is not consumed.
   */
  get position(): number {
    return this.at;
  }

  /** Goes back to the first record that is not consumed. */
  rewind(): void {
    this.at = 0;
    this.entered = -1;
  }

  /**
   * Resumes at a saved position. If its records have retired since, `next` gives `LogOverrun` once. A number that
   * is no position of this log gives `LogBadPosition`, and the reader stays where it was.
   */
  seek(position: number): undefined | IoError {
    checkInteger("position", position, 0, MAX_EXACT);
    const error = this.log.settle() || this.log.consumption.check(position, 0);
    if (error) return error;
    this.at = position;
    this.entered = -1;
    return undefined;
  }

  /**
   * Reads one record into `frame`, and returns its length. `EndOfStream` lasts until the next append, and
   * `WouldBlock` while the flash erases. `LogDamaged`, `LogOverrun` and `LogRecordTooLong` each report records
   * that were skipped: call again for the rest.
   */
  next(): number | IoError {
    let error = this.log.settle() || this.catchUp();
    while (!error) {
      if (this.at >= this.ring.endPosition) return EndOfStream;
      const sector = Math.floor(this.at / this.store.sectorSize);
      error = sector === this.entered ? undefined : this.enter(sector);
      const result = error || this.readRecord(sector);
      if (result !== NO_RECORD) return result;
    }
    return error;
  }

  /** Moves a reader that has not started, or whose sector has retired, to a record that exists. */
  private catchUp(): undefined | IoError {
    const store = this.store;
    if (!this.at) {
      const first = this.log.consumption.position();
      if (typeof first !== "number") return first;
      this.at = first;
    }
    const oldest = this.ring.oldest;
    if (this.at >= oldest * store.sectorSize) return undefined;
    const found = store.readHeader(oldest);
    if (typeof found !== "number") return found;
    // A reader that had finished the retired sector has missed nothing.
    const finished =
      found === LABELLED &&
      store.label.previousEnd > 0 &&
      this.at >= (oldest - 1) * store.sectorSize + store.label.previousEnd;
    this.at = this.ring.startPosition;
    return finished ? undefined : LogOverrun;
  }

  private enter(sector: number): undefined | IoError {
    const store = this.store;
    const found = store.readHeader(sector);
    if (typeof found !== "number") return found;
    if (found !== LABELLED || store.label.sequence !== sector) return this.abandon(sector);
    this.entered = sector;
    this.at = Math.max(this.at, sector * store.sectorSize + store.headerSize);
    return undefined;
  }

  /** Moves past one slot. Gives `NO_RECORD` if it held nothing to report. */
  private readRecord(sector: number): number | IoError {
    const store = this.store;
    if (this.at >= this.ring.endPosition) return NO_RECORD;
    const offset = this.at - sector * store.sectorSize;
    const length = store.readSlot(sector, offset);
    if (typeof length !== "number") return length;
    // The head is known to have records up to its end.
    if (length === BROKEN_RECORD || (length === NO_RECORD && sector === this.ring.head))
      return this.abandon(sector);
    if (length === NO_RECORD) {
      this.at = (sector + 1) * store.sectorSize;
      return NO_RECORD;
    }
    let result: number | IoError = length;
    if (store.committed === BLANK) result = NO_RECORD;
    else if (length > this.frame.length) result = LogRecordTooLong;
    else {
      const intact = store.readPayload(sector, offset, this.frame, length);
      if (typeof intact !== "boolean") return intact;
      if (!intact) result = LogDamaged;
    }
    this.at += store.slotSize(length);
    return result;
  }

  private abandon(sector: number): IoError {
    this.ring.abandon(sector);
    this.at = (sector + 1) * this.store.sectorSize;
    return LogDamaged;
  }
}
