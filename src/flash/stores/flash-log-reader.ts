import { flashLogReaderNextFront, inFront, takeRecord } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { checkInteger } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { MAX_EXACT } from "../../io/limits.js";
import { EndOfStream } from "../../io/errors/stream-errors.js";
import type { FlashLog } from "./flash-log.js";
import { BROKEN_RECORD, DAMAGED_RECORD, LogCursor, LONG_RECORD, UNFINISHED_RECORD } from "./log-cursor.js";
import { LogDamaged, LogOverrun, LogRecordTooLong } from "./log-errors.js";
import { type LogRing, PASSED_OVER } from "./log-ring.js";
import type { LogStore } from "./log-store.js";

/** How to set up a `FlashLogReader`. */
export interface FlashLogReaderOptions {
  /** The longest record to deliver, up to 65,535 bytes. 256 by default. */
  readonly maxLength?: number;
}

/** Reads a `FlashLog`'s records, oldest first. A log can have any number of readers, and be appended to meanwhile. */
export class FlashLogReader {
  /** The ring's epoch when the cursor's sector was found intact, or -1. */
  private epoch: number = -1;
  private readonly ring: LogRing;
  private readonly cursor: LogCursor;
  /** The record that `next` gave, from index 0. It is valid until the next call. */
  readonly frame: Uint8Array;
  private readonly atEnd: IoError = EndOfStream;
  private readonly log: FlashLog;
  private readonly store: LogStore;
  /** Where the cursor's sector's records end, or 0 if that is unknown. */
  private end: number = 0;
  /** For a reader that has yet to start, the sector that was the oldest when it was made or rewound. */
  private oldestAtFirst: number;

  /** The reader starts at the first record that is not consumed. */
  constructor(log: FlashLog, options: FlashLogReaderOptions = {}) {
    const maxLength = options.maxLength ?? 256;
    checkInteger("maxLength", maxLength, 1, 0xffff);
    this.frame = new Uint8Array(maxLength);
    this.log = log;
    this.ring = log.ring;
    this.store = log.ring.store;
    this.cursor = new LogCursor(this.store);
    this.oldestAtFirst = log.ring.oldest;
  }

  /**
   * Where the reader is: a whole number below 2^53 that only grows as the log does. Save it for `seek`, also across
   * restarts, or give it to the log's `consume`. 0 stands for the first record that is not consumed.
   */
  get position(): number {
    const cursor = this.cursor;
    return cursor.origin + cursor.base + cursor.start;
  }

  /** Goes back to the first record that is not consumed. */
  rewind(): void {
    this.goTo(0, 0);
    this.oldestAtFirst = this.ring.oldest;
  }

  /**
   * Resumes at a saved position. If its records have retired since, `next` gives `LogOverrun` once. A number that
   * is no position of this log gives `LogBadPosition`, and the reader stays where it was.
   */
  seek(position: number): undefined | IoError {
    checkInteger("position", position, 0, MAX_EXACT);
    const error = this.log.volume.settle() || this.log.consumption.check(position, 0);
    if (error) return error;
    this.rewind();
    this.goToPosition(position);
    return undefined;
  }

  /**
   * Reads one record into `frame`, and returns its length. `EndOfStream` lasts until the next append, and
   * `WouldBlock` while the flash erases. `LogDamaged`, `LogOverrun` and `LogRecordTooLong` each report records
   * that were skipped: call again for the rest.
   */
  next(): number | IoError {
    const length = this.epoch === this.ring.epoch ? takeRecord(this.cursor, this.frame) : -1;
    if (length >= 0) return length;
    const cursor = this.cursor;
    const ring = this.ring;
    const isAtEnd =
      this.epoch === ring.epoch && cursor.sector === ring.head && cursor.offset >= ring.tail.end;
    let error = isAtEnd ? this.atEnd : this.log.volume.settle();
    while (!error) {
      if (this.epoch !== ring.epoch) {
        error = ring.head < 0 ? EndOfStream : this.start() || this.catchUp() || this.enter();
        continue;
      }
      const inHead = cursor.sector === ring.head;
      const end = inHead ? ring.tail.end : this.end;
      if (inHead && cursor.offset >= end) return EndOfStream;
      const found = cursor.step(this.frame, end, inHead ? end : this.store.sectorSize);
      if (typeof found !== "number" || found >= 0) return found;
      if (found === DAMAGED_RECORD) return LogDamaged;
      if (found === LONG_RECORD) return LogRecordTooLong;
      if (found === UNFINISHED_RECORD) continue;
      error = this.leave(end ? cursor.offset < end : found === BROKEN_RECORD);
    }
    return error;
  }

  /** Moves a reader that has not started to the first record that is not consumed. */
  private start(): undefined | IoError {
    if (this.position) return undefined;
    const consumption = this.log.consumption;
    const first = consumption.position();
    if (typeof first !== "number") return first;
    this.goToPosition(first);
    return consumption.hasLostSince(this.oldestAtFirst) ? LogOverrun : undefined;
  }

  /** Moves a reader whose sector has retired to a record that exists. */
  private catchUp(): undefined | IoError {
    const store = this.store;
    const label = store.label;
    const position = this.position;
    if (position >= this.ring.oldest * store.sectorSize) return undefined;
    const end = this.ring.endOf(this.ring.oldest - 1);
    if (typeof end !== "number") return end;
    this.goTo(this.ring.oldest, store.headerSize);
    // A reader that had finished the last retired sector has missed nothing.
    const finishedAt = (label.sequence - 1 - label.skipped) * store.sectorSize + label.previousEnd;
    return end && label.previousEnd && position >= finishedAt ? undefined : LogOverrun;
  }

  /** Checks the label of the sector that the reader is in, or moves on if the ring has passed over that. */
  private enter(): undefined | IoError {
    const store = this.store;
    const position = this.position;
    if (position >= this.ring.endPosition) return EndOfStream;
    this.goToPosition(position);
    const sector = this.cursor.sector;
    const end = this.ring.endOf(sector);
    if (typeof end !== "number") return end;
    if (end === PASSED_OVER) return this.leave(false);
    const labelled = store.isLabelled(sector);
    if (labelled !== true) return labelled || this.leave(true);
    this.goTo(sector, Math.max(this.cursor.offset, store.headerSize));
    this.end = end;
    this.epoch = this.ring.epoch;
    this.log.consumption.follow(this.cursor);
    return undefined;
  }

  private leave(damaged: boolean): undefined | IoError {
    if (damaged) this.ring.abandon(this.cursor.sector);
    this.goTo(this.cursor.sector + 1, 0);
    return damaged ? LogDamaged : undefined;
  }

  private goToPosition(position: number): void {
    const offset = position % this.store.sectorSize;
    this.goTo((position - offset) / this.store.sectorSize, offset);
  }

  private goTo(sector: number, offset: number): void {
    this.cursor.moveTo(sector, offset);
    this.epoch = -1;
  }
}

useAsMethods(FlashLogReader.prototype, {
  next: inFront(flashLogReaderNextFront, FlashLogReader.prototype.next),
});
