import { type ByteOrder, isLittleEndian } from "../io/binary/byte-order.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { constant } from "../io/errors/error.js";
import { copyPattern } from "./delimiter.js";
import type { FrameOptions } from "./frame-reader.js";

const MAX_HEADER = 255;

/** Where a packet states its length. */
export interface PacketLength {
  /** The field's place, counted from the first sync byte. */
  readonly offset: number;
  /** The field's size: 1 to 4 bytes. */
  readonly width: number;
  readonly byteOrder: ByteOrder;
  /** What to add to the field to get the payload's length, where the field counts more or less. 0 by default. */
  readonly adjust?: number;
}

/** The checksum that follows a packet's payload. */
export interface PacketChecksum {
  /** Where the checked bytes begin, counted from the first sync byte. They end with the payload. */
  readonly offset: number;
  /** The checksum's size: 1 to 4 bytes. */
  readonly width: number;
  readonly byteOrder: ByteOrder;
  /** The checksum of a range. Bits beyond `width` are ignored. */
  compute(buf: Uint8Array, offset: number, length: number): number;
}

/** A packet: a header that starts with sync bytes and holds a length, then the payload, then a checksum. */
export interface PacketFormat {
  readonly sync: Uint8Array | readonly number[];
  readonly length: PacketLength;
  readonly checksum: PacketChecksum;
  /** The bytes before the payload, at most 255. By default the header ends with the length field. */
  readonly headerLength?: number;
}

/** How to set up a `PacketReader` or `PacketWriter`. */
export interface PacketOptions extends FrameOptions {
  readonly format: PacketFormat;
}

function fletcher8(buf: Uint8Array, offset: number, length: number): number {
  let a = 0;
  let b = 0;
  for (const end = offset + length; offset < end; offset++) {
    a = (a + buf[offset]) & 0xff;
    b = (b + a) & 0xff;
  }
  return a | (b << 8);
}

/** The binary protocol of u-blox receivers. `header[2]` is a packet's class, and `header[3]` its id. */
export const UBX: PacketFormat = /* @__PURE__ */ constant({
  sync: /* @__PURE__ */ constant([0xb5, 0x62]),
  length: /* @__PURE__ */ constant({ offset: 4, width: 2, byteOrder: "little" }),
  checksum: /* @__PURE__ */ constant({ offset: 2, width: 2, byteOrder: "little", compute: fletcher8 }),
});

/** An unsigned number in a packet. */
export class PacketField {
  readonly width: number;
  /** One more than the largest value. */
  readonly range: number;
  private readonly littleEndian: boolean;

  constructor(name: string, field: PacketLength | PacketChecksum) {
    checkInteger(name + ".width", field.width, 1, 4);
    this.width = field.width;
    this.range = 256 * (1 << (8 * (field.width - 1)));
    this.littleEndian = isLittleEndian(field.byteOrder);
  }

  read(buf: Uint8Array, at: number): number {
    let value = 0;
    for (let i = 0; i < this.width; i++)
      value = value * 256 + buf[at + (this.littleEndian ? this.width - 1 - i : i)];
    return value;
  }

  write(buf: Uint8Array, at: number, value: number): void {
    for (let i = 0; i < this.width; i++)
      buf[at + (this.littleEndian ? i : this.width - 1 - i)] = value >>> (8 * i);
  }
}

/** A format, checked once and put in the form that the reader and the writer use. */
export class PacketLayout {
  readonly sync: Uint8Array;
  readonly lengthField: PacketField;
  readonly lengthOffset: number;
  readonly adjust: number;
  readonly headerLength: number;
  readonly checksumField: PacketField;
  /** The bytes in a packet beside its payload. */
  readonly overhead: number;
  private readonly checksum: PacketChecksum;

  constructor(format: PacketFormat) {
    const length = format.length;
    this.sync = copyPattern("sync", new Uint8Array(format.sync));
    this.lengthField = new PacketField("length", length);
    this.lengthOffset = length.offset;
    checkInteger("length.offset", length.offset, this.sync.length, MAX_HEADER - length.width);
    this.adjust = length.adjust ?? 0;
    checkInteger("length.adjust", this.adjust, -MAX_SIZE, MAX_SIZE);
    this.headerLength = format.headerLength ?? length.offset + length.width;
    checkInteger("headerLength", this.headerLength, length.offset + length.width, MAX_HEADER);
    this.checksum = format.checksum;
    this.checksumField = new PacketField("checksum", format.checksum);
    checkInteger("checksum.offset", format.checksum.offset, 0, this.headerLength);
    if (typeof format.checksum.compute !== "function") throw new Error("checksum.compute must be a function");
    this.overhead = this.headerLength + format.checksum.width;
  }

  /** The checksum that the packet at `buf[start]` should have. */
  checksumOf(buf: Uint8Array, start: number, payloadLength: number): number {
    const from = this.checksum.offset;
    const sum = this.checksum.compute(buf, start + from, this.headerLength + payloadLength - from);
    return (sum >>> 0) % this.checksumField.range;
  }
}
