// A sector's label, as docs/flash-log.md describes it. Changing any of this needs a new version.
import type { Crc } from "../../codec/crc.js";
import type { IoError } from "../../io/errors/error.js";

const LABEL_SIZE = 32;
const VERSION_AT = 4;
/** What lies before the sequence number is known before a sector is opened. */
export const SEQUENCE_AT = 16;
const CRC_AT = 28;
/** The most bad sectors in a row that a label can name. */
export const MAX_SKIPPED = 0xff;

/** What tells a log from a settings store, which share the layout: the labels' magic, and the errors' words. */
export interface StoreKind {
  /** Four letters, read as a little-endian number. */
  readonly magic: number;
  /** The newest version. Only a label that names bad sectors needs more than version 1. */
  readonly version: number;
  readonly notMounted: IoError;
  readonly foreignData: IoError;
  readonly newerFormat: IoError;
  readonly wrongGeometry: IoError;
  readonly doesNotFit: IoError;
  readonly full: IoError;
}

/** Where copy 0 or 1 of the label lies in a sector, after the two marks. The records begin where copy 2 would. */
export function labelOffset(writeSize: number, copy: number): number {
  return (2 + copy * Math.ceil(LABEL_SIZE / writeSize)) * writeSize;
}

/** How a log divides its flash. */
export interface LogGeometry {
  readonly writeSize: number;
  readonly sectorSize: number;
  readonly sectorCount: number;
}

/** What a label says of its sector. */
export interface LabelFacts {
  readonly sequence: number;
  /** No sector before this one holds records. */
  readonly first: number;
  /** How many bad sectors lie just before this one. */
  readonly skipped: number;
  /** Where the records end in the sector before those, or 0. */
  readonly previousEnd: number;
}

/** Encodes and decodes the labels in one buffer. Its fields are those of the label that was decoded last. */
export class LogLabel implements LogGeometry, LabelFacts {
  version: number = 0;
  writeSize: number = 0;
  sectorSize: number = 0;
  sectorCount: number = 0;
  sequence: number = 0;
  first: number = 0;
  skipped: number = 0;
  previousEnd: number = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly crc: Crc;
  private readonly kind: StoreKind;

  /** `crc` is a CRC-32, which may be shared. */
  constructor(bytes: Uint8Array, crc: Crc, kind: StoreKind) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.crc = crc;
    this.kind = kind;
  }

  /** Whether an intact label, of any version, lies at `at`. */
  decode(at: number): boolean {
    const view = this.view;
    if (at + LABEL_SIZE > this.bytes.length || view.getUint32(at, true) !== this.kind.magic) return false;
    if (view.getUint32(at + CRC_AT, true) !== this.crcOf(at)) return false;
    this.version = view.getUint16(at + VERSION_AT, true);
    this.writeSize = view.getUint16(at + 6, true);
    this.sectorSize = view.getUint32(at + 8, true);
    this.sectorCount = view.getUint32(at + 12, true);
    this.sequence = view.getUint32(at + SEQUENCE_AT, true);
    this.first = view.getUint32(at + 20, true);
    this.previousEnd = view.getUint32(at + 24, true) & 0xffffff;
    this.skipped = this.bytes[at + 27];
    return true;
  }

  /** Puts the part of a label that precedes the sequence number at `at`. It leaves the fields as they are. */
  encodeStart(at: number, geometry: LogGeometry, skipped: number): void {
    const view = this.view;
    view.setUint32(at, this.kind.magic, true);
    view.setUint16(at + VERSION_AT, skipped ? this.kind.version : 1, true);
    view.setUint16(at + 6, geometry.writeSize, true);
    view.setUint32(at + 8, geometry.sectorSize, true);
    view.setUint32(at + 12, geometry.sectorCount, true);
  }

  /** Puts a whole label at `at`. */
  encode(at: number, geometry: LogGeometry, facts: LabelFacts): void {
    const view = this.view;
    this.encodeStart(at, geometry, facts.skipped);
    view.setUint32(at + SEQUENCE_AT, facts.sequence, true);
    view.setUint32(at + 20, facts.first, true);
    view.setUint32(at + 24, facts.previousEnd, true);
    this.bytes[at + 27] = facts.skipped;
    view.setUint32(at + CRC_AT, this.crcOf(at), true);
  }

  /** Puts at `at` a 0 for each bit that is 0 in any label of this geometry. */
  encodeAny(at: number, geometry: LogGeometry): void {
    this.encodeStart(at, geometry, 0);
    this.bytes[at + VERSION_AT] = 0;
    this.bytes.fill(0, at + SEQUENCE_AT, at + LABEL_SIZE);
  }

  private crcOf(at: number): number {
    return this.crc.reset().update(this.bytes, at, CRC_AT).value;
  }
}
