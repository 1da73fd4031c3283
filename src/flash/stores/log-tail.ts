// Writes a sector's records, as docs/flash-log.md describes them. Changing any of this needs a new version.
import { copyBytes, inFront, logTailWriteFront, stageRecord } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { lengthAt, RECORD_HEAD_SIZE } from "../../../kernels/portable/records.js";
import { VerifyFailed } from "../errors.js";
import { BLANK } from "./log-cells.js";
import { BROKEN_RECORD, type LogCursor, NO_RECORD } from "./log-cursor.js";
import type { LogStore } from "./log-store.js";

/** After so many failures in a row a sector takes no more, and a mismatch is no longer made good in silence. */
const MAX_FAILURES = 2;

/** The end of a sector's records, and the room behind it. */
export class LogTail {
  /** The longest payload that may be written with no more ado. Whatever needs seeing to first makes it -1. */
  admits: number = -1;
  /** The offset after the last record. It is the sector's size if damage hides that. */
  end: number = 0;
  /** Where the next record goes. It is the sector's size if the sector takes no more. */
  free: number = 0;
  /** Whether only the flash knows where the records end, as after a failed program. */
  unsure: boolean = false;
  /** Whether each record is read back before it is committed. */
  careful: boolean = false;
  private readonly store: LogStore;
  private address: number = 0;
  private sector: number = 0;
  private failures: number = 0;

  constructor(store: LogStore) {
    this.store = store;
  }

  /** Turns to a sector whose records end at `offset`, and that is blank from there. */
  begin(sector: number, offset: number, careful: boolean): void {
    this.sector = sector;
    this.address = this.store.addressOf(sector);
    this.end = this.free = offset;
    this.admits = -1;
    this.unsure = false;
    this.careful = careful;
  }

  /** Keeps further records out. Nothing but `begin` undoes it. */
  seal(): void {
    this.free = this.store.sectorSize;
    this.admits = -1;
  }

  /** The longest payload that fits, or less than 0. */
  room(): number {
    return Math.min(this.store.sectorSize - this.free - this.store.marksSize - RECORD_HEAD_SIZE, 0xffff);
  }

  /** Programs a record that fits, and then its commit mark. `WouldBlock` stores nothing: it may have stepped over a bad cell. */
  write(buf: Uint8Array, offset: number, length: number): undefined | IoError {
    const store = this.store;
    const body = this.address + this.free + store.marksSize;
    const size = stageRecord(store, buf, offset, length);
    const result = store.flash.program(body, store.scratch, 0, Math.min(size, store.scratch.length));
    return this.endPiece(result, buf, offset, length);
  }

  /** Moves `end` past the committed records, and seals the sector unless all that follows is blank. */
  scan(cursor: LogCursor): undefined | IoError {
    const store = this.store;
    const size = store.sectorSize;
    cursor.moveTo(this.sector, this.end);
    let found: number | IoError;
    while ((found = cursor.step(undefined, 0, size)) !== NO_RECORD && found !== BROKEN_RECORD) {
      if (typeof found !== "number") return found;
      if (found >= 0) this.end = cursor.offset;
    }
    const stop = cursor.offset;
    const rest = store.cells.countZeros(this.address + stop, size - stop, !cursor.looksBlank);
    if (typeof rest !== "number") return rest;
    // A cut leaves no intact record behind the one that it tore.
    const damaged = found === BROKEN_RECORD || (rest !== BLANK && cursor.findRecord());
    if (typeof damaged !== "boolean") return damaged;
    if (damaged) this.end = size;
    this.free = rest === BLANK && stop === this.end ? Math.max(this.free, stop) : size;
    this.unsure = false;
    return undefined;
  }

  /** Goes on from the result of programming a body's first piece, which is as much as the scratch holds. */
  private endPiece(
    result: number | IoError,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | IoError {
    const { flash, scratch, cells, marksSize, writeSize } = this.store;
    // The erase is that of another region of the chip, and moves on only when it is polled.
    if (typeof result !== "number" && result.kind === "WouldBlock") return flash.poll() || result;
    const slot = this.address + this.free;
    let error = this.checkPiece(
      result,
      slot + marksSize,
      Math.min(RECORD_HEAD_SIZE + length, scratch.length),
    );
    for (let done = scratch.length - RECORD_HEAD_SIZE; done < length && !error; done += scratch.length) {
      const at = slot + marksSize + RECORD_HEAD_SIZE + done;
      const count = Math.min(length - done, scratch.length);
      const size = this.store.pad(count);
      copyBytes(scratch, 0, buf, offset + done, count);
      scratch.fill(0xff, count, size);
      error = this.checkPiece(flash.program(at, scratch, 0, size), at, count);
    }
    if (error) return this.noteFailure(error, length);
    return this.endMark(flash.program(slot + writeSize, cells.zeros, 0, writeSize), length);
  }

  /** Goes on from the result of programming the commit mark. */
  private endMark(result: number | IoError, length: number): undefined | IoError {
    const store = this.store;
    const error =
      typeof result !== "number" &&
      store.cells.excuseMark(this.address + this.free + store.writeSize, result);
    if (error) return this.noteFailure(error, length);
    const size = store.slotSize(length);
    this.end = this.free += size;
    this.admits -= size;
    this.failures = 0;
    return undefined;
  }

  /** Reads the first `used` bytes of a piece back if there is cause to. What a driver's check found is checked again. */
  private checkPiece(result: number | IoError, address: number, used: number): undefined | IoError {
    if (typeof result === "number" ? this.careful : result === VerifyFailed)
      return this.store.cells.verify(address, used);
    return typeof result === "number" ? undefined : result;
  }

  private noteFailure(error: IoError, length: number): IoError {
    const store = this.store;
    this.admits = -1;
    const retries = ++this.failures <= MAX_FAILURES && error === VerifyFailed;
    const unread = retries ? store.cells.read(this.address + this.free, store.slotSize(0)) : error;
    this.unsure = !!unread || store.cells.zerosIn(store.writeSize, store.writeSize) !== BLANK;
    if (this.unsure) {
      if (this.failures >= MAX_FAILURES) this.seal();
      return unread || error;
    }
    // Readers skip an uncommitted record whose length is intact.
    if (lengthAt(store.scratch, store.marksSize) === length) this.free += store.slotSize(length);
    else this.seal();
    return WouldBlock;
  }
}

useAsMethods(LogTail.prototype, { write: inFront(logTailWriteFront, LogTail.prototype.write) });
