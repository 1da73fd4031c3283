// The bytes of format version 1, which docs/flash-log.md describes. Changing any of this needs a new version.
import { copyBytes, findOtherByte } from "#kernels";
import { Crc, CRC32 } from "../../codec/crc.js";
import type { IoError } from "../../io/errors/error.js";
import { LogDoesNotFit, LogNewerFormat, LogWrongGeometry } from "./log-errors.js";
import { labelOffset, LOG_VERSION, type LogGeometry, LogLabel } from "./log-label.js";
import type { NorFlash } from "../nor-flash.js";

/** The length, its complement and the CRC. */
const RECORD_HEAD_SIZE = 8;
const MIN_DEFAULT_SECTOR_SIZE = 256;
/** With 32-bit sequence numbers, this keeps every position an exact number. */
export const MAX_SECTOR_SIZE = 0x100000;

/** What a mark or a range holds, by its count of zero bits. One alone may be a flipped bit, and proves nothing. */
export const BLANK = 0;
export const STRAY_BIT = 1;
export const WRITTEN = 2;
/** A sector header that is `WRITTEN`, and has an intact label. */
export const LABELLED = 3;

/** What `readSlot` finds in place of a record: the end of the sector's records, or a record of unknown length. */
export const NO_RECORD = -1;
export const BROKEN_RECORD = -2;

/** Each header and each record begins with two marks of one write unit. These are their indexes. */
export const CONSUMED_MARK = 0;
export const COMMIT_MARK = 1;
export const SPARE_MARK = 1;

/** Reads and writes a log's headers, records and marks. It knows nothing of the ring. */
export class LogStore implements LogGeometry {
  readonly flash: NorFlash;
  readonly writeSize: number;
  sectorSize: number = 0;
  sectorCount: number = 0;
  /** Where a sector's first record lies. */
  readonly headerSize: number;
  /** The marks of the header or record that was read last. */
  consumed: number = BLANK;
  committed: number = BLANK;
  /** The label that was read last. */
  readonly label: LogLabel;
  private recordCrc: number = 0;
  private readonly marksSize: number;
  private readonly labelSize: number;
  private readonly scratch: Uint8Array;
  private readonly view: DataView;
  private readonly crc: Crc = new Crc(CRC32);

  constructor(flash: NorFlash) {
    this.flash = flash;
    this.writeSize = flash.writeSize;
    this.marksSize = 2 * this.writeSize;
    this.labelSize = labelOffset(this.writeSize, 1) - this.marksSize;
    this.headerSize = labelOffset(this.writeSize, 2);
    this.scratch = new Uint8Array(Math.max(this.pad(256), this.headerSize + this.labelSize));
    this.view = new DataView(this.scratch.buffer);
    this.label = new LogLabel(this.scratch, this.crc);
  }

  /** The longest payload that fits an empty sector. */
  get maxRecordLength(): number {
    const room = this.sectorSize - this.headerSize - this.marksSize - RECORD_HEAD_SIZE;
    return Math.max(0, Math.min(room, 0xffff));
  }

  /** Divides the flash into sectors of the given size, or of the default size for 0. */
  divide(sectorSize: number): undefined | IoError {
    const eraseSize = this.flash.eraseSize;
    const least = Math.max(MIN_DEFAULT_SECTOR_SIZE, 16 * this.writeSize);
    const size = sectorSize || Math.ceil(least / eraseSize) * eraseSize;
    const count = Math.floor(this.flash.size / size);
    if (!(count >= 2) || size % eraseSize || size % this.writeSize || size > MAX_SECTOR_SIZE)
      return LogDoesNotFit;
    if (size < this.headerSize + this.slotSize(1)) return LogDoesNotFit;
    this.sectorSize = size;
    this.sectorCount = count;
    return undefined;
  }

  /** The flash address of a sector. */
  addressOf(sequence: number): number {
    return (sequence % this.sectorCount) * this.sectorSize;
  }

  /** The room that a record takes. */
  slotSize(length: number): number {
    return this.marksSize + this.pad(RECORD_HEAD_SIZE + length);
  }

  /** Gives `LABELLED` and sets `label`, or else tells how blank the header is. */
  readHeader(sequence: number): number | IoError {
    const address = this.addressOf(sequence);
    const firstPart = this.marksSize + this.labelSize;
    let result = this.flash.read(address, this.scratch, 0, firstPart);
    if (typeof result !== "number") return result;
    const zeros = this.zerosIn(0, firstPart);
    this.decodeMarks();
    if (zeros !== WRITTEN) return zeros;
    if (!this.label.decode(this.marksSize)) {
      result = this.flash.read(address + firstPart, this.scratch, firstPart, this.labelSize);
      if (typeof result !== "number") return result;
      if (!this.label.decode(firstPart)) return WRITTEN;
    }
    return this.checkLabel(sequence);
  }

  /** Whether the header that was just read is what a power cut leaves of a new log's first label. */
  isTornFirstLabel(sequence: number): boolean {
    const expected = this.headerSize;
    this.encodeLabel(expected, sequence, sequence, 0);
    const scratch = this.scratch;
    for (let i = 0; i < this.labelSize; i++)
      if (scratch[expected + i] & ~scratch[this.marksSize + i]) return false;
    return this.zerosIn(0, this.marksSize) !== WRITTEN;
  }

  /** The address of copy 0 or 1 of a sector's label. */
  labelAddress(sequence: number, copy: number): number {
    return this.addressOf(sequence) + labelOffset(this.writeSize, copy);
  }

  /** Programs copy 0 or 1 of a sector's label. */
  writeLabel(copy: number, sequence: number, first: number, previousEnd: number): undefined | IoError {
    this.encodeLabel(0, sequence, first, previousEnd);
    return this.programScratch(this.labelAddress(sequence, copy), this.labelSize);
  }

  /** Gives the length of the record at `offset` and sets its marks, or gives `NO_RECORD` or `BROKEN_RECORD`. */
  readSlot(sequence: number, offset: number): number | IoError {
    if (offset + this.slotSize(0) > this.sectorSize) return NO_RECORD;
    const at = this.marksSize;
    const result = this.flash.read(this.addressOf(sequence) + offset, this.scratch, 0, at + RECORD_HEAD_SIZE);
    if (typeof result !== "number") return result;
    this.decodeMarks();
    const length = this.view.getUint16(at, true);
    this.recordCrc = this.view.getUint32(at + 4, true);
    // Half-programmed bits all err one way, so they never make a number and its complement.
    const intact = (length ^ this.view.getUint16(at + 2, true)) === 0xffff;
    if (intact && offset + this.slotSize(length) <= this.sectorSize) return length;
    return this.committed === WRITTEN ? BROKEN_RECORD : NO_RECORD;
  }

  /** Reads the payload of the slot that was just read, and tells whether it is intact. */
  readPayload(sequence: number, offset: number, buf: Uint8Array, length: number): boolean | IoError {
    const address = this.addressOf(sequence) + offset + this.marksSize + RECORD_HEAD_SIZE;
    const result = length && this.flash.read(address, buf, 0, length);
    if (typeof result !== "number") return result;
    return (
      this.crc.reset().update(this.scratch, this.marksSize, 4).update(buf, 0, length).value === this.recordCrc
    );
  }

  /** Programs a record, and then its commit mark. */
  writeRecord(address: number, buf: Uint8Array, offset: number, length: number): undefined | IoError {
    const scratch = this.scratch;
    this.view.setUint16(0, length, true);
    this.view.setUint16(2, length ^ 0xffff, true);
    this.view.setUint32(4, this.crc.reset().update(scratch, 0, 4).update(buf, offset, length).value, true);
    let to = address + this.marksSize;
    let staged = RECORD_HEAD_SIZE;
    while (staged || length) {
      const count = Math.min(length, scratch.length - staged);
      const padded = this.pad(staged + count);
      copyBytes(scratch, staged, buf, offset, count);
      if (staged + count < padded) scratch.fill(0xff, staged + count, padded);
      const error = this.programScratch(to, padded);
      if (error) return error;
      to += padded;
      offset += count;
      length -= count;
      staged = 0;
    }
    return this.writeMark(address, COMMIT_MARK);
  }

  /** Tells what a mark of the header or record at `address` holds. */
  readMark(address: number, mark: number): number | IoError {
    return this.readZeros(address + mark * this.writeSize, this.writeSize);
  }

  /** Programs a mark of the header or record at `address`. */
  writeMark(address: number, mark: number): undefined | IoError {
    this.scratch.fill(0, 0, this.writeSize);
    return this.programScratch(address + mark * this.writeSize, this.writeSize);
  }

  /** Tells how blank a range is: `BLANK`, `STRAY_BIT` or `WRITTEN`. */
  readZeros(address: number, length: number): number | IoError {
    let zeros = BLANK;
    for (let done = 0; done < length && zeros < WRITTEN; done += this.scratch.length) {
      const count = this.flash.read(
        address + done,
        this.scratch,
        0,
        Math.min(length - done, this.scratch.length),
      );
      if (typeof count !== "number") return count;
      zeros += this.zerosIn(0, count);
    }
    return Math.min(zeros, WRITTEN);
  }

  private pad(length: number): number {
    return Math.ceil(length / this.writeSize) * this.writeSize;
  }

  private programScratch(address: number, length: number): undefined | IoError {
    const result = this.flash.program(address, this.scratch, 0, length);
    return typeof result === "number" ? undefined : result;
  }

  private zerosIn(offset: number, length: number): number {
    const at = findOtherByte(this.scratch, offset, length, 0xff);
    if (at < 0) return BLANK;
    const zeros = this.scratch[at] ^ 0xff;
    if (zeros & (zeros - 1)) return WRITTEN;
    return findOtherByte(this.scratch, at + 1, offset + length - at - 1, 0xff) < 0 ? STRAY_BIT : WRITTEN;
  }

  private decodeMarks(): void {
    this.consumed = this.zerosIn(CONSUMED_MARK * this.writeSize, this.writeSize);
    this.committed = this.zerosIn(COMMIT_MARK * this.writeSize, this.writeSize);
  }

  private checkLabel(place: number): number | IoError {
    const label = this.label;
    if (label.version > LOG_VERSION) return LogNewerFormat;
    if (label.version < LOG_VERSION || label.first > label.sequence) return WRITTEN;
    const matches =
      label.writeSize === this.writeSize &&
      label.sectorSize === this.sectorSize &&
      label.sectorCount === this.sectorCount &&
      this.addressOf(label.sequence) === this.addressOf(place);
    return matches ? LABELLED : LogWrongGeometry;
  }

  private encodeLabel(at: number, sequence: number, first: number, previousEnd: number): void {
    this.scratch.fill(0xff, at, at + this.labelSize);
    this.label.encode(at, this, sequence, first, previousEnd);
  }
}
