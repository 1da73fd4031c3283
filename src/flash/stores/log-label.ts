// A sector's label in format version 1, which docs/flash-log.md describes. Changing any of this needs a new version.
import type { Crc } from "../../codec/crc.js";

/** "SLOG", read as a little-endian number. */
export const LABEL_MAGIC = 0x474f4c53;
export const LOG_VERSION = 1;
const LABEL_SIZE = 32;
const CRC_AT = 28;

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

/** Encodes and decodes the labels in one buffer. Its fields are those of the label that was decoded last. */
export class LogLabel implements LogGeometry {
  version: number = 0;
  writeSize: number = 0;
  sectorSize: number = 0;
  sectorCount: number = 0;
  sequence: number = 0;
  first: number = 0;
  previousEnd: number = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly crc: Crc;

  /** `crc` is a CRC-32, which may be shared. */
  constructor(bytes: Uint8Array, crc: Crc) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.crc = crc;
  }

  /** Whether an intact label, of any version, lies at `at`. */
  decode(at: number): boolean {
    const view = this.view;
    if (at + LABEL_SIZE > this.bytes.length || view.getUint32(at, true) !== LABEL_MAGIC) return false;
    if (view.getUint32(at + CRC_AT, true) !== this.crcOf(at)) return false;
    this.version = view.getUint16(at + 4, true);
    this.writeSize = view.getUint16(at + 6, true);
    this.sectorSize = view.getUint32(at + 8, true);
    this.sectorCount = view.getUint32(at + 12, true);
    this.sequence = view.getUint32(at + 16, true);
    this.first = view.getUint32(at + 20, true);
    this.previousEnd = view.getUint32(at + 24, true);
    return true;
  }

  /** Puts a label at `at`, and leaves the fields as they are. */
  encode(at: number, geometry: LogGeometry, sequence: number, first: number, previousEnd: number): void {
    const view = this.view;
    view.setUint32(at, LABEL_MAGIC, true);
    view.setUint16(at + 4, LOG_VERSION, true);
    view.setUint16(at + 6, geometry.writeSize, true);
    view.setUint32(at + 8, geometry.sectorSize, true);
    view.setUint32(at + 12, geometry.sectorCount, true);
    view.setUint32(at + 16, sequence, true);
    view.setUint32(at + 20, first, true);
    view.setUint32(at + 24, previousEnd, true);
    view.setUint32(at + CRC_AT, this.crcOf(at), true);
  }

  private crcOf(at: number): number {
    return this.crc.reset().update(this.bytes, at, CRC_AT).value;
  }
}
