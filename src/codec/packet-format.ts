import type { ByteOrder } from "../io/binary/byte-order.js";
import { constant } from "../io/errors/error.js";
import { fletcher8 } from "./checksums.js";
import { type Crc, CRC24Q, type CrcModel } from "./crc.js";

/** Where a packet states its length. */
export interface PacketLength {
  /** The field's place, counted from the first sync byte. */
  readonly offset: number;
  /** The field's size: 1 to 4 bytes. */
  readonly width: number;
  /** Needed for more than one byte. */
  readonly byteOrder?: ByteOrder;
  /** The field's bits that count, which must lie together. They are moved down to bit 0. All by default. */
  readonly mask?: number;
  /** What to add to the field to get the payload's length, where the field counts more or less. 0 by default. */
  readonly adjust?: number;
  /** Makes the field a type, and gives each type's payload length. Any other type is a bad frame. */
  readonly byType?: Readonly<Record<number, number>>;
}

/** The checksum that follows a packet's payload. */
export interface PacketChecksum {
  /** Where the checked bytes begin, counted from the first sync byte. They end with the payload. */
  readonly offset: number;
  /** The checksum's size: 1 to 4 bytes. */
  readonly width: number;
  /** Needed for more than one byte. */
  readonly byteOrder?: ByteOrder;
  /** The checksum of a range, such as `byteSum`. Bits beyond `width` are ignored. */
  compute(buf: Uint8Array, offset: number, length: number): number;
}

/** A CRC that follows a packet's payload. */
export interface PacketCrc extends Omit<PacketChecksum, "compute"> {
  readonly crc: CrcModel | Crc;
}

/** A packet: a header that starts with sync bytes, then the payload, then any checksum, then any trailer. */
export interface PacketFormat {
  /** 1 to 255 bytes. */
  readonly sync: Uint8Array | readonly number[];
  /** The payload's length if that is fixed, or else the header's field that tells it. */
  readonly length: number | PacketLength;
  readonly checksum?: PacketChecksum | PacketCrc;
  /** The bytes that end the packet, at most 255. */
  readonly trailer?: Uint8Array | readonly number[];
  /** The bytes before the payload, at most 255. By default the header ends with the length field, or else the sync bytes. */
  readonly headerLength?: number;
}

/** How to set up a `PacketReader` or `PacketWriter`. */
export interface PacketOptions {
  readonly format: PacketFormat;
  /** The most bytes in a payload, from 1 up. It may be left out if the length is fixed or follows from a type. */
  readonly maxLength?: number;
}

/** The binary protocol of u-blox receivers. `header[2]` is a packet's class, and `header[3]` its id. */
export const UBX: PacketFormat & { readonly length: PacketLength; readonly checksum: PacketChecksum } =
  /* @__PURE__ */ constant({
    sync: /* @__PURE__ */ constant([0xb5, 0x62]),
    length: /* @__PURE__ */ constant({ offset: 4, width: 2, byteOrder: "little" }),
    checksum: /* @__PURE__ */ constant({ offset: 2, width: 2, byteOrder: "little", compute: fletcher8 }),
  });

/** RTCM 3, which carries corrections to GNSS receivers. A payload has up to 1,023 bytes, and begins with a 12-bit type. */
export const RTCM3: PacketFormat = /* @__PURE__ */ constant({
  sync: /* @__PURE__ */ constant([0xd3]),
  length: /* @__PURE__ */ constant({ offset: 1, width: 2, byteOrder: "big" as const, mask: 0x3ff }),
  checksum: /* @__PURE__ */ constant({ offset: 0, width: 3, byteOrder: "big", crc: CRC24Q }),
});
