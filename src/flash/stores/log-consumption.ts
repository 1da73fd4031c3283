import type { IoError } from "../../io/errors/error.js";
import { BLANK, QUORUM, STRAY_BIT, WRITTEN } from "./log-cells.js";
import { BROKEN_RECORD, type LogCursor, NO_RECORD } from "./log-cursor.js";
import { LogBadPosition, LogMarkDamaged } from "./log-errors.js";
import { type LogRing, PASSED_OVER } from "./log-ring.js";
import type { LogStore } from "./log-store.js";

/**
 * How far a log is consumed. A header's mark covers all earlier sectors, and a record's mark covers its sector up
 * to that record, so any amount is consumed with two programs at most.
 */
export class LogConsumption {
  private readonly ring: LogRing;
  private readonly store: LogStore;
  /** The position before which all is consumed. Its marks are read when first needed, to spare `mount` a sector. */
  private known: number = 0;
  /** The ring's count of restarts when they were. */
  private knownAt: number = -1;
  /** The sectors that were last given up with records still to consume, and the newest such one known to have retired. */
  private doomedFrom: number = -1;
  private doomed: number = -1;
  private lost: number = -1;
  /** The cursor of the reader that entered a sector last, and the ring's epoch then. */
  private followed: LogCursor;
  private followedAt: number = -1;
  /** The sector in which a record's mark is all that it takes, and the epoch for which that holds. */
  private markedSector: number = -1;
  private markedAt: number = -1;
  /** What the last `walk` passed: the offset of the last record, and the start and end of the last marked one. */
  private lastRecord: number = 0;
  private markedStart: number = 0;
  private markedEnd: number = 0;

  constructor(ring: LogRing) {
    this.ring = ring;
    this.store = ring.store;
    this.followed = ring.cursor;
  }

  /** The position of the first record that is not consumed. */
  position(): number | IoError {
    const error = this.knownAt === this.ring.restarts ? undefined : this.readMarks();
    return error || Math.max(this.known, this.ring.startPosition);
  }

  /** Whether no record is left to consume in a sector, which must be the oldest, or in any if it is the head. */
  covers(sector: number): boolean | IoError {
    const store = this.store;
    const position = this.position();
    if (typeof position !== "number") return position;
    const offset = position - sector * store.sectorSize;
    if (offset >= store.sectorSize) return true;
    const end = this.ring.endOf(sector);
    return typeof end === "number" ? end !== 0 && offset >= end : end;
  }

  /** Notes that the sectors up to this one are about to retire, consumed or not. */
  giveUp(sector: number): undefined | IoError {
    const covered = this.covers(sector);
    if (typeof covered !== "boolean") return covered;
    this.doom(covered ? -1 : sector);
    return undefined;
  }

  /** The same for all sectors. Marks that cannot be read now count as missing. */
  giveUpAll(): void {
    // Behind a bad sector the oldest retires first, even if the clear then fails.
    if (this.giveUp(this.ring.oldest)) this.doom(this.ring.oldest);
    if (this.giveUp(this.ring.head)) this.doom(this.ring.head);
  }

  /** Whether records have retired unconsumed since `oldest` was the oldest sector. */
  hasLostSince(oldest: number): boolean {
    return this.newestLost() >= oldest;
  }

  /** Refuses a position that lies past the end or inside a record. `from` is an earlier one, known to be good. */
  check(position: number, from: number): undefined | IoError {
    const size = this.store.sectorSize;
    if (position > this.ring.endPosition) return LogBadPosition;
    const offset = position % size;
    const sector = (position - offset) / size;
    this.lastRecord = 0;
    if (!offset || sector < this.ring.oldest) return undefined;
    const reached = this.walk(sector, from, offset);
    if (typeof reached !== "number") return reached;
    if (reached >= offset) return reached === offset ? undefined : LogBadPosition;
    // Behind damage nothing can be checked here. The reader checks what it finds there.
    const end = reached === BROKEN_RECORD ? offset : this.ring.endOf(sector);
    return typeof end !== "number" ? end : offset <= end ? undefined : LogBadPosition;
  }

  follow(cursor: LogCursor): void {
    this.followed = cursor;
    this.followedAt = this.ring.epoch;
  }

  /** Marks the record that a reader has just taken, if `position` follows it and nothing else is to do. Else gives false. */
  advanceByReader(position: number): undefined | IoError | false {
    const cursor = this.followed;
    const epoch = this.ring.epoch;
    if (position !== cursor.origin + cursor.base + cursor.start || position <= this.known) return false;
    if (epoch !== this.followedAt || epoch !== this.markedAt || cursor.sector !== this.markedSector)
      return false;
    if (cursor.last < 0 || cursor.markZeros !== BLANK) return false;
    const error = this.store.cells.writeMark(cursor.address + cursor.base + cursor.last);
    if (error) this.markedAt = -1;
    else this.known = position;
    return error && error.kind === "WouldBlock" ? false : error;
  }

  /** Marks all records before `position`. */
  advance(position: number): undefined | IoError {
    const ring = this.ring;
    const size = this.store.sectorSize;
    const from = this.position();
    if (typeof from !== "number") return from;
    if (position <= from) return undefined;
    let error = this.check(position, from);
    if (error) return error;
    let sector = Math.min(Math.floor(position / size), ring.head);
    const reached = position === (sector + 1) * size ? this.walk(sector, from, size) : 0;
    if (typeof reached !== "number") return reached;
    // A bad sector takes no mark.
    const end = position === sector * size ? ring.endOf(sector) : 0;
    if (typeof end !== "number") return end;
    if (end === PASSED_OVER) sector = this.store.label.sequence;
    const address = this.store.addressOf(sector);
    if (sector > Math.max(ring.oldest, ring.consumedSector)) {
      error = this.mark(address);
      if (!error) ring.consumedSector = sector;
    }
    if (error && error !== LogMarkDamaged) return error;
    if (this.lastRecord) error = this.mark(address + this.lastRecord) || error;
    if (!error || error === LogMarkDamaged) this.known = position;
    this.markedSector = sector;
    this.markedAt = error ? -1 : ring.epoch;
    return error;
  }

  private doom(sector: number): void {
    this.lost = this.newestLost();
    if (sector < 0 || this.doomed < this.ring.oldest) this.doomedFrom = sector;
    this.doomed = sector;
  }

  /** Behind a bad sector, the doomed ones retire one by one. */
  private newestLost(): number {
    const retired = Math.min(this.doomed, this.ring.oldest - 1);
    return retired >= this.doomedFrom ? Math.max(this.lost, retired) : this.lost;
  }

  private readMarks(): undefined | IoError {
    const store = this.store;
    const ring = this.ring;
    const sector = Math.max(ring.consumedSector, ring.oldest);
    this.known = 0;
    for (let walks = 0; walks < QUORUM && ring.head >= 0; walks++) {
      const reached = this.walk(sector, 0, store.sectorSize);
      if (typeof reached !== "number") return reached;
      // No CRC covers a mark.
      const mark = this.markedStart
        ? store.cells.readMark(store.addressOf(sector) + this.markedStart)
        : WRITTEN;
      if (typeof mark !== "number") return mark;
      if (mark < WRITTEN) continue;
      this.known = sector * store.sectorSize + this.markedEnd;
      break;
    }
    this.knownAt = ring.restarts;
    return undefined;
  }

  private mark(address: number): undefined | IoError {
    const cells = this.store.cells;
    const mark = cells.readMark(address);
    if (typeof mark !== "number") return mark;
    if (mark >= WRITTEN) return undefined;
    // Flash with wider units may keep an error-correcting code for each, which a second program would spoil.
    if (mark === STRAY_BIT && this.store.writeSize > 1) return LogMarkDamaged;
    const error = cells.writeMark(address);
    // Flash that still reads after refusing has refused only the second program.
    const refused = error && mark === STRAY_BIT && cells.readMark(address) === STRAY_BIT;
    return refused ? LogMarkDamaged : error;
  }

  /** Follows a sector's records from the position `from` until the offset `to` or their end, and gives where it got. */
  private walk(sector: number, from: number, to: number): number | IoError {
    const cursor = this.ring.cursor;
    let offset = Math.max(from - sector * this.store.sectorSize, this.store.headerSize);
    this.lastRecord = this.markedStart = 0;
    this.markedEnd = offset;
    for (cursor.moveTo(sector, offset); offset < to; offset = cursor.offset) {
      const found = cursor.step(undefined, 0, to);
      if (typeof found !== "number" || found === BROKEN_RECORD) return found;
      if (found === NO_RECORD) break;
      if (found < 0) continue;
      this.lastRecord = offset;
      if (cursor.markZeros < WRITTEN) continue;
      this.markedStart = offset;
      this.markedEnd = cursor.offset;
    }
    return offset;
  }
}
