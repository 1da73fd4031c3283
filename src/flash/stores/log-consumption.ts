import type { IoError } from "../../io/errors/error.js";
import { LogBadPosition, LogMarkDamaged } from "./log-errors.js";
import type { LogRing } from "./log-ring.js";
import { BLANK, BROKEN_RECORD, CONSUMED_MARK, type LogStore, STRAY_BIT, WRITTEN } from "./log-store.js";

/**
 * How far a log is consumed. A header's mark covers all earlier sectors, and a record's mark covers its sector up
 * to that record, so any amount is consumed with two programs at most.
 */
export class LogConsumption {
  private readonly ring: LogRing;
  private readonly store: LogStore;
  /** The position before which all is consumed, or -1 until the marks have been read. */
  private known: number = -1;
  /** What the last `walk` passed: the offset of the last record, and the end of the last marked one. */
  private lastRecord: number = 0;
  private markedEnd: number = 0;

  constructor(ring: LogRing) {
    this.ring = ring;
    this.store = ring.store;
  }

  /** Has the marks read again when next needed. Reading them at mount would cost a second sector. */
  forget(): void {
    this.known = -1;
  }

  /** The position of the first record that is not consumed. */
  position(): number | IoError {
    const ring = this.ring;
    if (this.known < 0 && ring.hasHead) {
      const sector = Math.max(ring.consumedSector, ring.oldest);
      const reached = this.walk(sector, this.store.headerSize, this.store.sectorSize);
      if (typeof reached !== "number") return reached;
      this.known = sector * this.store.sectorSize + this.markedEnd;
    }
    return Math.max(this.known, ring.startPosition);
  }

  /** Whether a sector, which must be the oldest, has no record left to consume. */
  covers(sector: number): boolean | IoError {
    const store = this.store;
    const position = this.position();
    if (typeof position !== "number") return position;
    let offset = Math.max(position - sector * store.sectorSize, store.headerSize);
    for (;;) {
      const length = store.readSlot(sector, offset);
      if (typeof length !== "number") return length;
      if (length < 0) return length !== BROKEN_RECORD;
      if (store.committed !== BLANK) return false;
      offset += store.slotSize(length);
    }
  }

  /** Refuses a position that lies past the end or inside a record. `from` is an earlier one, known to be good. */
  check(position: number, from: number): undefined | IoError {
    const size = this.store.sectorSize;
    if (position > this.ring.endPosition) return LogBadPosition;
    const offset = position % size;
    const sector = (position - offset) / size;
    this.lastRecord = 0;
    if (!offset || sector < this.ring.oldest) return undefined;
    const reached = this.walk(sector, Math.max(from - sector * size, this.store.headerSize), offset);
    if (typeof reached !== "number") return reached;
    // Behind a broken record nothing can be checked here. The reader checks what it finds there.
    return reached === offset || reached === BROKEN_RECORD ? undefined : LogBadPosition;
  }

  /** Marks all records before `position`. */
  advance(position: number): undefined | IoError {
    const store = this.store;
    const from = this.position();
    if (typeof from !== "number") return from;
    if (position <= from) return undefined;
    let error = this.check(position, from);
    if (error) return error;
    const sector = Math.min(Math.floor(position / store.sectorSize), this.ring.head);
    if (position === (sector + 1) * store.sectorSize) {
      const reached = this.walk(
        sector,
        Math.max(from - sector * store.sectorSize, store.headerSize),
        store.sectorSize,
      );
      if (typeof reached !== "number") return reached;
    }
    const address = store.addressOf(sector);
    if (sector > this.ring.oldest) error = this.mark(address);
    if (error && error !== LogMarkDamaged) return error;
    if (this.lastRecord) error = this.mark(address + this.lastRecord) || error;
    if (!error || error === LogMarkDamaged) this.known = position;
    return error;
  }

  private mark(address: number): undefined | IoError {
    const mark = this.store.readMark(address, CONSUMED_MARK);
    if (typeof mark !== "number") return mark;
    if (mark === WRITTEN) return undefined;
    // Flash with wider units may keep an error-correcting code for each, which a second program would spoil.
    if (mark === STRAY_BIT && this.store.flash.writeSize > 1) return LogMarkDamaged;
    const error = this.store.writeMark(address, CONSUMED_MARK);
    // Flash that still reads after refusing has refused only the second program.
    const refused = error && mark === STRAY_BIT && this.store.readMark(address, CONSUMED_MARK) === STRAY_BIT;
    return refused ? LogMarkDamaged : error;
  }

  /** Follows a sector's records from `offset` until `to` or their end. Gives the offset reached, or `BROKEN_RECORD`. */
  private walk(sector: number, offset: number, to: number): number | IoError {
    const store = this.store;
    this.lastRecord = 0;
    this.markedEnd = offset;
    while (offset < to) {
      const length = store.readSlot(sector, offset);
      if (typeof length !== "number" || length === BROKEN_RECORD) return length;
      if (length < 0) break;
      const start = offset;
      offset += store.slotSize(length);
      if (store.committed === BLANK) continue;
      this.lastRecord = start;
      if (store.consumed === WRITTEN) this.markedEnd = offset;
    }
    return offset;
  }
}
