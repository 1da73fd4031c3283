// The bytes of a sector's header, as docs/flash-log.md describes them. Changing any of this needs a new version.
import { copyBytes, equalBytes } from "#kernels";
import { Crc, CRC32 } from "../../codec/crc.js";
import { checkInteger } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { RECORD_HEAD_SIZE } from "../../../kernels/portable/records.js";
import { VerifyFailed } from "../errors.js";
import type { NorFlash } from "../nor-flash.js";
import { BLANK, DATA, LogCells, STRAY_BIT, WRITTEN } from "./log-cells.js";
import {
  type LabelFacts,
  labelOffset,
  type LogGeometry,
  LogLabel,
  SEQUENCE_AT,
  type StoreKind,
} from "./log-label.js";

const MIN_DEFAULT_SECTOR_SIZE = 256;
/** With 32-bit sequence numbers, this keeps every position an exact number. */
export const MAX_SECTOR_SIZE = 0x100000;
const MAGIC_SIZE = 4;

/** What a header holds, if it is not `BLANK`: what a cut or wear leaves of a label, other bytes, or an intact label. */
export const TORN = 1;
export const JUNK = 2;
export const LABELLED = 3;

/** Divides the flash into sectors, and reads and writes their headers. It knows nothing of the ring. */
export class LogStore implements LogGeometry {
  readonly writeSize: number;
  /** The scratch of `cells`, and a CRC-32: what the record kernels need. */
  readonly scratch: Uint8Array;
  readonly crc: Crc = new Crc(CRC32);
  readonly flash: NorFlash;
  readonly cells: LogCells;
  readonly kind: StoreKind;
  sectorSize: number = 0;
  sectorCount: number = 0;
  /** Each header and each record begins with a consumed mark, and then a spare or commit mark, of one write unit. */
  readonly marksSize: number;
  /** Where a sector's first record lies. */
  readonly headerSize: number;
  /** How much of a label's second copy is programmed right after the erase, as its proof. 0 for wide units. */
  readonly proofSize: number;
  /** The label that was read last. */
  readonly label: LogLabel;
  private readonly copyAt: number;
  private readonly labelSize: number;
  /** Encodes into the second buffer of `cells`, for comparing with a header. */
  private readonly pattern: LogLabel;
  private readonly chosenSectorSize: number | undefined;

  constructor(flash: NorFlash, kind: StoreKind, sectorSize: number | undefined) {
    if (sectorSize !== undefined) checkInteger("sectorSize", sectorSize, 1, MAX_SECTOR_SIZE);
    checkInteger("writeSize", flash.writeSize, 1, 0xffff);
    this.writeSize = flash.writeSize;
    this.flash = flash;
    this.kind = kind;
    this.chosenSectorSize = sectorSize;
    this.marksSize = 2 * this.writeSize;
    this.copyAt = labelOffset(this.writeSize, 1);
    this.labelSize = this.copyAt - this.marksSize;
    this.headerSize = this.copyAt + this.labelSize;
    this.proofSize = SEQUENCE_AT - (SEQUENCE_AT % this.writeSize);
    this.cells = new LogCells(flash, Math.max(this.pad(256), this.headerSize));
    this.scratch = this.cells.scratch;
    this.label = new LogLabel(this.scratch, this.crc, kind);
    this.pattern = new LogLabel(this.cells.second, this.crc, kind);
  }

  /** The longest payload that fits an empty sector. */
  get maxRecordLength(): number {
    const room = this.sectorSize - this.headerSize - this.marksSize - RECORD_HEAD_SIZE;
    return Math.max(0, Math.min(room, 0xffff));
  }

  /** Divides the flash, which must be open by now, into sectors. */
  divide(): undefined | IoError {
    const eraseSize = this.flash.eraseSize;
    const least = Math.max(MIN_DEFAULT_SECTOR_SIZE, 16 * this.writeSize);
    const size = this.chosenSectorSize ?? Math.ceil(least / eraseSize) * eraseSize;
    const count = Math.floor(this.flash.size / size);
    if (!(count >= 2) || size % eraseSize || size % this.writeSize || size > MAX_SECTOR_SIZE)
      return this.kind.doesNotFit;
    if (size < this.headerSize + this.slotSize(1)) return this.kind.doesNotFit;
    this.sectorSize = size;
    this.sectorCount = count;
    return undefined;
  }

  /** The flash address of a sector, which is also that of its consumed mark. */
  addressOf(sequence: number): number {
    return (sequence % this.sectorCount) * this.sectorSize;
  }

  /** The room that a record takes. */
  slotSize(length: number): number {
    return this.marksSize + this.pad(RECORD_HEAD_SIZE + length);
  }

  /** Rounds up to whole write units. */
  pad(length: number): number {
    return length + this.writeSize - 1 - ((length + this.writeSize - 1) % this.writeSize);
  }

  /** Tells what a header holds, and sets `label` if it has one. The two usual answers take few bytes. */
  readHeader(sequence: number): number | IoError {
    const cells = this.cells;
    const address = this.addressOf(sequence);
    let error = cells.glance(address, this.copyAt);
    if (error) return error;
    if (this.label.decode(this.marksSize) && this.checkLabel(sequence) === LABELLED) return LABELLED;
    // A sector with records has both magics, so these make three reads.
    for (let copy = 1, blank = !cells.zerosIn(0, this.copyAt); blank; copy--) {
      if (copy < 0) return BLANK;
      error = cells.glance(address + labelOffset(this.writeSize, copy), MAGIC_SIZE);
      if (error) return error;
      blank = !cells.zerosIn(0, MAGIC_SIZE);
    }
    return this.examineHeader(sequence);
  }

  /** The same, from repeated reads of all the header, which stays in `scratch`. */
  examineHeader(sequence: number): number | IoError {
    const error = this.cells.read(this.addressOf(sequence), this.headerSize);
    if (error) return error;
    if (this.label.decode(this.marksSize) || this.label.decode(this.copyAt)) return this.checkLabel(sequence);
    const zeros = this.cells.zerosIn(0, this.headerSize);
    if (zeros === BLANK) return BLANK;
    return zeros < DATA || this.isPartOfLabels() ? TORN : JUNK;
  }

  /** Whether the sector bears the label of this sequence number, which is then in `label`. */
  isLabelled(sequence: number): boolean | IoError {
    const found = this.readHeader(sequence);
    return typeof found === "number" ? found === LABELLED && this.label.sequence === sequence : found;
  }

  /** Whether the header that was just examined holds the proof of an erase. If so, `scratch` is left without it. */
  takeProof(skipped: number): boolean {
    this.pattern.encodeStart(0, this, skipped);
    const proven =
      this.proofSize > 0 && equalBytes(this.scratch, this.copyAt, this.cells.second, 0, this.proofSize);
    if (proven) this.scratch.fill(0xff, this.copyAt, this.copyAt + this.proofSize);
    return proven;
  }

  /** Records in a sector that its erase came to an end. */
  writeProof(sequence: number, skipped: number): undefined | IoError {
    this.label.encodeStart(0, this, skipped);
    return this.proofSize ? this.programLabel(sequence, this.copyAt, this.proofSize, 0) : undefined;
  }

  /** Programs a label's first copy. */
  writeLabel(facts: LabelFacts): undefined | IoError {
    this.encodeLabel(facts);
    return this.programLabel(facts.sequence, this.marksSize, this.labelSize, 0);
  }

  /** Programs what is missing of a label's second copy, unless a cut has spoilt it. */
  completeLabel(facts: LabelFacts): undefined | IoError {
    const cells = this.cells;
    const error = cells.read(this.addressOf(facts.sequence) + this.copyAt, this.labelSize);
    if (error || cells.zerosIn(this.proofSize, this.labelSize - this.proofSize)) return error;
    const from = cells.zerosIn(0, this.proofSize) ? this.proofSize : 0;
    this.encodeLabel(facts);
    return this.programLabel(facts.sequence, this.copyAt, this.labelSize, from);
  }

  private encodeLabel(facts: LabelFacts): void {
    this.scratch.fill(0xff, 0, this.labelSize);
    this.label.encode(0, this, facts);
  }

  /** A stuck bit spoils one copy only, so it is no failure. The header is read back later. */
  private programLabel(sequence: number, at: number, length: number, from: number): undefined | IoError {
    const error = this.cells.program(this.addressOf(sequence) + at, length, from);
    return error === VerifyFailed ? undefined : error;
  }

  private checkLabel(place: number): number | IoError {
    const label = this.label;
    if (label.version > this.kind.version) return this.kind.newerFormat;
    if (!label.version || label.first > label.sequence) return JUNK;
    const matches =
      label.writeSize === this.writeSize &&
      label.sectorSize === this.sectorSize &&
      label.sectorCount === this.sectorCount &&
      this.addressOf(label.sequence) === this.addressOf(place);
    return matches ? LABELLED : this.kind.wrongGeometry;
  }

  /** Whether the header in `scratch` has zero bits only where labels do, but for a stray one. */
  private isPartOfLabels(): boolean {
    const pattern = this.cells.second;
    pattern.fill(0xff, 0, this.copyAt);
    this.pattern.encodeAny(this.marksSize, this);
    copyBytes(pattern, this.copyAt, pattern, this.marksSize, this.labelSize);
    let others = 0;
    for (let at = 0; at < this.headerSize && others <= STRAY_BIT; at++)
      for (let bits = pattern[at] & ~this.scratch[at]; bits; bits &= bits - 1) others++;
    return others < WRITTEN;
  }
}
