// Serial Flash Discoverable Parameters, JEDEC JESD216. Double words are numbered from 1, as the standard does.
import { checkRange, copyBytes } from "#kernels";
import type { IoError } from "../../io/errors/error.js";
import { InvalidSfdp } from "../errors.js";
import { ChipLayout, type FlashGeometry, MAX_CHIP_SIZE, MAX_ERASE_TYPES, MAX_PAGE_SIZE } from "./geometry.js";

/** "SFDP", read as a little-endian number. */
const SIGNATURE = 0x50444653;
const BASIC_TABLE = 0xff00;
const SECTOR_MAP_TABLE = 0xff81;
const FOUR_BYTE_TABLE = 0xff84;
/** The basic table's length in the first revision. Later ones only add to it. */
const BASIC_WORDS = 9;
const PAGE_SIZE_WORD = 11;
const ADDRESS_MODE_WORD = 16;

/** A chip's SFDP space, or a dump of it. */
export interface SfdpSource {
  /** How many bytes can be read. */
  readonly sfdpSize: number;
  readSfdp(address: number, buf: Uint8Array, length: number): undefined | IoError;
}

/** The density is a count of bits less one or, with its top bit set, their exponent. */
function sizeOf(density: number): number {
  if (!(density >>> 31)) return (density + 1) / 8;
  // Espruino's Math.pow is not exact.
  let bits = 1;
  for (let exponent = Math.min(density & 0x7fffffff, 64); exponent > 0; exponent--) bits *= 2;
  return bits / 8;
}

/** Decodes SFDP tables piece by piece, since they can lie anywhere in 16 MiB. */
export class SfdpReader {
  /** What the basic table claims: that addresses always have four bytes, and that they do after command 0xB7. */
  fourBytesOnly: boolean = false;
  hasFourByteMode: boolean = false;
  /** Whether the last `readBasic` found tables at all. */
  hasSignature: boolean = false;
  private readonly source: SfdpSource;
  private readonly bytes: Uint8Array = new Uint8Array(4 * ADDRESS_MODE_WORD);
  private readonly view: DataView = new DataView(this.bytes.buffer);
  private headerCount: number = 0;
  /** Where the table that `find` found begins. */
  private tableAt: number = 0;

  constructor(source: SfdpSource) {
    this.source = source;
  }

  /** Fills `layout` as the basic table lists it. */
  readBasic(layout: ChipLayout): undefined | IoError {
    this.hasSignature = false;
    let error = this.load(0, 2);
    if (error) return error;
    this.hasSignature = this.word(1) === SIGNATURE;
    if (!this.hasSignature || this.bytes[5] !== 1) return InvalidSfdp;
    this.headerCount = this.bytes[6] + 1;
    const words = this.find(BASIC_TABLE, BASIC_WORDS);
    if (typeof words !== "number") return words;
    error = words ? this.load(this.tableAt, Math.min(words, ADDRESS_MODE_WORD)) : InvalidSfdp;
    return error || (this.decodeBasic(layout, words) ? undefined : InvalidSfdp);
  }

  /** Drops the erase types that do not erase their listed size at every address. */
  keepUniformErases(layout: ChipLayout): undefined | IoError {
    let usable = this.readSectorMap();
    if (typeof usable !== "number") return usable;
    // One opcode with several sizes, as on the SST26, erases whichever block lies at the address.
    const sizes = layout.eraseSizes;
    for (let a = 0; a < MAX_ERASE_TYPES; a++)
      for (let b = 0; b < MAX_ERASE_TYPES; b++)
        if (sizes[b] && sizes[a] !== sizes[b] && layout.eraseOpcodes[a] === layout.eraseOpcodes[b])
          usable &= ~(1 << a);
    for (let type = 0; type < MAX_ERASE_TYPES; type++) if (!(usable & (1 << type))) sizes[type] = 0;
    return undefined;
  }

  /** Changes `layout` to the erase opcodes that always take 4-byte addresses, if the chip lists a full set. */
  useFourByteOpcodes(layout: ChipLayout): boolean | IoError {
    const words = this.find(FOUR_BYTE_TABLE, 2);
    if (typeof words !== "number") return words;
    if (!words) return false;
    const error = this.load(this.tableAt, 2);
    if (error) return error;
    // Bit 0 is read (0x13), bit 6 is page program (0x12), and bits 9 to 12 are the erase types.
    const supported = this.word(1);
    const smallest = layout.largestErase(0, layout.smallestErase());
    if ((supported & 0x41) !== 0x41 || smallest < 0 || !this.hasFourByteErase(smallest)) return false;
    for (let type = 0; type < MAX_ERASE_TYPES; type++)
      layout.setErase(type, this.hasFourByteErase(type) ? layout.eraseSizes[type] : 0, this.bytes[4 + type]);
    return true;
  }

  private hasFourByteErase(type: number): boolean {
    return (this.word(1) & (0x200 << type)) !== 0 && this.bytes[4 + type] !== 0xff;
  }

  /** Gives a bit for each erase type that all regions of all the chip's configurations allow. */
  private readSectorMap(): number | IoError {
    const words = this.find(SECTOR_MAP_TABLE, 2);
    if (typeof words !== "number") return words;
    let usable = 0xf;
    let regions = 0;
    let last = false;
    for (let index = 0; index < words && (regions || !last); index++) {
      const error = this.load(this.tableAt + 4 * index, 1);
      if (error) return error;
      if (regions) {
        usable &= this.bytes[0];
        regions--;
      } else if (this.bytes[0] & 2) {
        regions = this.bytes[2] + 1;
        last = (this.bytes[0] & 1) !== 0;
      } else index++; // A command that detects the configuration takes two words.
    }
    return usable;
  }

  /** Finds the latest revision of a table that is in reach, and gives its length in words: 0 if there is none. */
  private find(id: number, leastWords: number): number | IoError {
    const bytes = this.bytes;
    let best = 0;
    for (let index = 0; index < this.headerCount && 16 + 8 * index <= this.source.sfdpSize; index++) {
      const error = this.load(8 + 8 * index, 2);
      if (error) return error;
      const words = bytes[3];
      const at = this.word(2) & 0xffffff;
      // The first revision left the ID's high byte unused, and put the basic table first.
      const matches = bytes[0] === (id & 0xff) && (bytes[7] === id >> 8 || (id === BASIC_TABLE && !index));
      const inReach = at >= 16 && at % 4 === 0 && at + 4 * words <= this.source.sfdpSize;
      const rank = (bytes[1] << 8) | words;
      if (matches && bytes[2] === 1 && words >= leastWords && inReach && rank > best) {
        best = rank;
        this.tableAt = at;
      }
    }
    return best & 0xff;
  }

  private decodeBasic(layout: ChipLayout, words: number): boolean {
    const bytes = this.bytes;
    const size = sizeOf(this.word(2));
    // The first revision tells only whether a page has 64 bytes or more. Such chips have 256.
    const pageSize = words >= PAGE_SIZE_WORD ? 1 << (bytes[40] >> 4) : bytes[0] & 4 ? 256 : 1;
    const addressBytes = (bytes[2] >> 1) & 3;
    // Later revisions list the ways into 4-byte mode. The first two are 0xB7 without and with the write latch.
    const entersByCommand = words < ADDRESS_MODE_WORD || (bytes[63] & 3) !== 0;
    this.fourBytesOnly = addressBytes === 2;
    this.hasFourByteMode = this.fourBytesOnly || (addressBytes === 1 && entersByCommand);
    layout.reset(size, pageSize);
    for (let type = 0; type < MAX_ERASE_TYPES; type++) {
      const exponent = bytes[28 + 2 * type];
      const opcode = bytes[29 + 2 * type];
      if (!exponent || (exponent & opcode) === 0xff) continue;
      if (exponent < 8 || exponent > 30 || 1 << exponent > size || !opcode || opcode === 0xff) return false;
      layout.setErase(type, 1 << exponent, opcode);
    }
    if (!layout.smallestErase() && (bytes[0] & 3) === 1 && bytes[1] && bytes[1] !== 0xff)
      layout.setErase(0, 4096, bytes[1]);
    const smallest = layout.smallestErase();
    return smallest > 0 && size % smallest === 0 && size <= MAX_CHIP_SIZE && pageSize <= MAX_PAGE_SIZE;
  }

  private load(address: number, words: number): undefined | IoError {
    if (address + 4 * words > this.source.sfdpSize) return InvalidSfdp;
    return this.source.readSfdp(address, this.bytes, 4 * words);
  }

  private word(number: number): number {
    return this.view.getUint32(4 * number - 4, true);
  }
}

/**
 * Decodes what a chip answers to command 0x5A, from address 0 to the end of its basic table or further.
 * Missing, cut or impossible tables give `InvalidSfdp`, of kind `InvalidData`. @allocates
 */
export function parseSfdp(bytes: Uint8Array): FlashGeometry | IoError {
  checkRange(bytes, 0, 0);
  const layout = new ChipLayout();
  const reader = new SfdpReader({
    sfdpSize: bytes.length,
    readSfdp: (address, buf, length) => void copyBytes(buf, 0, bytes, address, length),
  });
  return reader.readBasic(layout) || layout.toGeometry();
}
