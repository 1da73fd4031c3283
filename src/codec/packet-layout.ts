import { setUint } from "#kernels";
import { ENTRY_SIZE, type PacketField, type PacketShape } from "../../kernels/portable/packets.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { Crc } from "./crc.js";
import type { PacketChecksum, PacketCrc, PacketLength, PacketOptions } from "./packet-format.js";

const MAX_HEADER = 255;
const MAX_PAYLOAD = MAX_SIZE >> 1;

function checkObject(name: string, value: unknown, what: string): void {
  if (typeof value !== "object" || !value) throw new Error(name + " must be " + what);
}

/** @allocates */
function copyBytesOf(name: string, bytes: Uint8Array | readonly number[], least: number): Uint8Array {
  checkObject(name, bytes, "an array of bytes");
  checkInteger("the length of " + name, bytes.length, least, 255);
  for (let i = 0; i < bytes.length; i++) checkInteger("each byte of " + name, bytes[i], 0, 255);
  return new Uint8Array(bytes);
}

/** @allocates */
function fieldOf(name: string, field: PacketLength | PacketChecksum | PacketCrc): PacketField {
  const order = field.byteOrder ?? (field.width === 1 ? "big" : undefined);
  checkInteger(name + ".width", field.width, 1, 4);
  if (order !== "big" && order !== "little") throw new Error(name + '.byteOrder must be "big" or "little"');
  return { offset: field.offset, width: field.width, littleEndian: order === "little" };
}

/** @allocates */
function checkerOf(checksum: PacketChecksum | PacketCrc): PacketShape["checker"] {
  const { compute, crc } = checksum as Partial<PacketChecksum & PacketCrc>;
  if (typeof compute === "function") return checksum as PacketChecksum;
  if (compute !== undefined || !crc)
    throw new Error("checksum.compute must be a function, or checksum.crc a CRC");
  checkInteger("checksum.crc.width", crc.width, 8 * checksum.width - 7, 8 * checksum.width);
  return crc instanceof Crc ? crc : new Crc(crc);
}

/** A format, checked once and put in the form that the kernels read. */
export class PacketLayout implements PacketShape {
  // C finds the fields soonest in this order.
  sync: Uint8Array = new Uint8Array(0);
  headerLength: number = 0;
  lengthField: PacketField = { offset: 0, width: 0, littleEndian: false };
  mask: number = 0;
  lowestBit: number = 0;
  adjust: number = 0;
  lengths: Uint8Array = this.sync;
  checksumField: PacketField = this.lengthField;
  trailer: Uint8Array = this.sync;
  checker: PacketShape["checker"] = undefined;
  /** The bytes in a packet beside its payload. */
  readonly overhead: number;
  readonly maxLength: number;

  constructor(options: PacketOptions) {
    const format = options.format;
    checkObject("format", format, "a PacketFormat");
    const { length, checksum } = format;
    this.sync = copyBytesOf("sync", format.sync, 1);
    this.trailer = copyBytesOf("trailer", format.trailer ?? [], 0);

    let longest: number | undefined;
    if (typeof length === "number") {
      checkInteger("length", length, 0, Math.min(options.maxLength ?? MAX_PAYLOAD, MAX_PAYLOAD));
      longest = this.adjust = length;
    } else {
      checkObject("length", length, "a number, or the place of a field");
      this.lengthField = fieldOf("length", length);
      checkInteger("length.offset", length.offset, this.sync.length, MAX_HEADER - length.width);
      this.takeMask(length);
      this.adjust = length.adjust ?? 0;
      checkInteger("length.adjust", this.adjust, -MAX_SIZE, MAX_SIZE);
      if (length.byType !== undefined) longest = this.takeTypes(length.byType);
    }
    this.maxLength = options.maxLength ?? (longest === 0 ? 1 : longest!);

    const shortestHeader = Math.max(this.sync.length, this.lengthField.offset + this.lengthField.width);
    this.headerLength = format.headerLength ?? shortestHeader;
    checkInteger("headerLength", this.headerLength, shortestHeader, MAX_HEADER);

    if (checksum === undefined) {
      // A misspelt checksum would otherwise let damaged packets pass.
      const keys = Object.keys(format);
      for (let i = 0; i < keys.length; i++)
        if (["sync", "length", "checksum", "trailer", "headerLength"].indexOf(keys[i]) < 0)
          throw new Error("a format has no option " + keys[i]);
    } else {
      checkObject("checksum", checksum, "an object with its offset and width");
      this.checksumField = fieldOf("checksum", checksum);
      checkInteger("checksum.offset", checksum.offset, 0, this.headerLength);
      this.checker = checkerOf(checksum);
    }
    this.overhead = this.headerLength + this.checksumField.width + this.trailer.length;
  }

  private takeMask(length: PacketLength): void {
    const all = -1 >>> (32 - 8 * length.width);
    const mask = length.mask ?? all;
    checkInteger("length.mask", mask, 1, all);
    while (!((mask >>> this.lowestBit) & 1)) this.lowestBit++;
    const bits = mask >>> this.lowestBit;
    if (bits & (bits + 1)) throw new Error("the bits of length.mask must lie together");
    this.mask = mask | 0;
  }

  /** Returns the longest length. @allocates */
  private takeTypes(byType: Readonly<Record<number, number>>): number {
    checkObject("length.byType", byType, "an object that maps types to lengths");
    if (this.adjust) throw new Error("length.adjust cannot go with length.byType");
    const types = Object.keys(byType);
    checkInteger("the number of types in length.byType", types.length, 1, 256);
    this.lengths = new Uint8Array(ENTRY_SIZE * types.length);
    let longest = 0;
    for (let i = 0; i < types.length; i++) {
      const type = +types[i];
      checkInteger("a type in length.byType", type, 0, this.mask >>> this.lowestBit);
      checkInteger("a length in length.byType", byType[type], 0, MAX_PAYLOAD);
      setUint(this.lengths, setUint(this.lengths, ENTRY_SIZE * i, type, 4), byType[type], 4);
      longest = Math.max(longest, byType[type]);
    }
    return longest;
  }
}
