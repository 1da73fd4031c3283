// Reads a sector's records, as docs/flash-log.md describes them. Changing any of this needs a new version.
import { copyBytes, findByte, findOtherByte, takeRecord } from "#kernels";
import type { Crc } from "../../codec/crc.js";
import type { IoError } from "../../io/errors/error.js";
import { crcAt, lengthAt, RECORD_HEAD_SIZE, type RecordWindow } from "../../../kernels/portable/records.js";
import { BLANK, QUORUM, WRITTEN } from "./log-cells.js";
import type { LogStore } from "./log-store.js";

/** What `step` finds and stays at: the end of the sector's records, or a record of unknown length. */
export const NO_RECORD = -1;
export const BROKEN_RECORD = -2;
/** What `step` moves past: a record that was never committed, a damaged one, or one that the frame cannot hold. */
export const UNFINISHED_RECORD = -3;
export const DAMAGED_RECORD = -4;
export const LONG_RECORD = -5;

/** The longest payload that the window holds. */
const WINDOW_PAYLOAD = 256;

/** A place in a sector. Intact records come from a window that is read ahead, and all else from repeated reads. */
export class LogCursor implements RecordWindow {
  start: number = 0;
  end: number = 0;
  readonly buffer: Uint8Array;
  readonly writeSize: number;
  readonly crc: Crc;
  last: number = -1;
  markZeros: number = BLANK;
  /** Where in the sector the window begins. */
  base: number = 0;
  sector: number = 0;
  /** The sector's flash address, and its position. */
  address: number = 0;
  origin: number = 0;
  /** Whether all that was read ahead was blank, at the last place that held no intact record. */
  looksBlank: boolean = false;
  private readonly store: LogStore;

  constructor(store: LogStore) {
    this.buffer = new Uint8Array(store.slotSize(WINDOW_PAYLOAD));
    this.writeSize = store.writeSize;
    this.crc = store.crc;
    this.store = store;
  }

  get offset(): number {
    return this.base + this.start;
  }

  moveTo(sector: number, offset: number): void {
    this.sector = sector;
    this.address = this.store.addressOf(sector);
    this.origin = sector * this.store.sectorSize;
    this.moveWithin(offset);
  }

  /**
   * Gives the length of the next record, or one of the codes above. With no `frame` to fill, damage to a payload is
   * not looked for. Records are known to reach `knownEnd`, and nothing is read ahead past `limit`.
   */
  step(frame: Uint8Array | undefined, knownEnd: number, limit: number): number | IoError {
    let length = takeRecord(this, frame);
    if (length >= 0) return length;
    const error = this.refill(limit);
    if (error) return error;
    length = takeRecord(this, frame);
    return length >= 0 ? length : this.examine(frame, knownEnd);
  }

  /** Moves to the next intact record after a place that holds none, and tells whether there is one. */
  findRecord(): boolean | IoError {
    const store = this.store;
    const unit = this.writeSize;
    for (let offset = this.offset + unit; offset + store.slotSize(0) <= store.sectorSize;) {
      // Only a commit mark's zeros are worth a closer look.
      const count = Math.min(store.scratch.length, store.sectorSize - offset - unit);
      const error = store.cells.read(this.address + offset + unit, count);
      if (error) return error;
      const zero = findByte(store.scratch, 0, count, 0);
      offset += zero < 0 ? count : zero - (zero % unit);
      if (zero < 0) continue;
      this.moveWithin(offset);
      const length = this.readHead();
      const intact = typeof length === "number" ? length >= 0 && this.isIntact(undefined, length) : length;
      if (intact) return intact;
      offset += unit;
    }
    return false;
  }

  private moveWithin(offset: number): void {
    this.base = offset;
    this.start = this.end = 0;
    this.last = -1;
  }

  private refill(limit: number): undefined | IoError {
    const buffer = this.buffer;
    const lengthOffset = this.store.marksSize;
    const kept = this.end - this.start >= lengthOffset + RECORD_HEAD_SIZE ? this.end - this.start : 0;
    copyBytes(buffer, 0, buffer, this.start, kept);
    // A transfer that is skipped must not leave an earlier record standing.
    if (!kept) buffer[lengthOffset] = buffer[lengthOffset + 2];
    this.moveWithin(this.offset);
    const count = Math.min(buffer.length, limit - this.base) - kept;
    const address = this.address + this.base + kept;
    const result = count > 0 ? this.store.flash.read(address, buffer, kept, count) : 0;
    if (typeof result !== "number") return result;
    this.end = kept + result;
    return undefined;
  }

  private examine(frame: Uint8Array | undefined, knownEnd: number): number | IoError {
    const store = this.store;
    this.looksBlank = findOtherByte(this.buffer, this.start, this.end - this.start, 0xff) < 0;
    this.moveWithin(this.offset);
    const length = this.readHead();
    if (typeof length !== "number" || length < 0) return length;
    const committed = store.cells.zerosIn(this.writeSize, this.writeSize) !== BLANK;
    this.markZeros = store.cells.zerosIn(0, this.writeSize);
    let result = committed ? length : UNFINISHED_RECORD;
    if (frame && length > frame.length) result = committed ? LONG_RECORD : result;
    // An intact record with others behind it was committed once, whatever its mark says now.
    else if (frame && (committed || this.base < knownEnd)) {
      const intact = this.isIntact(frame, length);
      if (typeof intact !== "boolean") return intact;
      result = intact ? length : committed ? DAMAGED_RECORD : result;
    }
    this.base += store.slotSize(length);
    return result;
  }

  /** Reads the marks and head of a record into the store's scratch, and gives its length. */
  private readHead(): number | IoError {
    const store = this.store;
    if (this.base + store.slotSize(0) > store.sectorSize) return NO_RECORD;
    const error = store.cells.read(this.address + this.base, store.marksSize + RECORD_HEAD_SIZE);
    if (error) return error;
    const commit = store.cells.zerosIn(this.writeSize, this.writeSize);
    const length = this.fittingLength();
    const mended = length < 0 && commit !== BLANK ? this.mendLength() : length;
    return typeof mended !== "number" || mended >= 0 ? mended : commit >= WRITTEN ? BROKEN_RECORD : NO_RECORD;
  }

  private fittingLength(): number {
    const store = this.store;
    const length = lengthAt(store.scratch, store.marksSize);
    return length >= 0 && this.base + store.slotSize(length) <= store.sectorSize ? length : -1;
  }

  /** If a length and its complement disagree in one bit, the CRC tells which is right. Gives -1 if neither is. */
  private mendLength(): number | IoError {
    const head = this.store.scratch;
    const at = this.store.marksSize;
    const wrong = 0xffff ^ head[at] ^ head[at + 2] ^ ((head[at + 1] ^ head[at + 3]) << 8);
    for (let from = at; from <= at + 2 && !(wrong & (wrong - 1)); from += 2) {
      head[from] ^= wrong;
      head[from + 1] ^= wrong >> 8;
      const length = this.fittingLength();
      const intact = length >= 0 && this.isIntact(undefined, length);
      if (intact) return intact === true ? length : intact;
      head[from] ^= wrong;
      head[from + 1] ^= wrong >> 8;
    }
    return -1;
  }

  /** Reads the payload that belongs to the head in the store's scratch, and tells whether its CRC is right. */
  private isIntact(frame: Uint8Array | undefined, length: number): boolean | IoError {
    const store = this.store;
    const head = store.scratch;
    const at = store.marksSize;
    const target = frame || this.buffer;
    const address = this.address + this.base + at + RECORD_HEAD_SIZE;
    const expected = crcAt(head, at);
    for (let reads = 0; reads < QUORUM; reads++) {
      this.crc.reset().update(head, at, 4);
      for (let done = 0; done < length; done += target.length) {
        const count = store.flash.read(address + done, target, 0, Math.min(length - done, target.length));
        if (typeof count !== "number") return count;
        this.crc.update(target, 0, count);
      }
      if ((this.crc.value | 0) === expected) return true;
    }
    return false;
  }
}
