import { copyBytes, equalBytes } from "#bytes";
import { BAD_CHECKSUM, MALFORMED, MORE, type Ring, TOO_LONG } from "../contract.js";
import { type Claimant, gather, type MarkedState, NO_MARK, scanMarked } from "./scan-marked.js";

/** An unsigned number of 0 to 4 bytes in a packet. */
export interface PacketField {
  readonly offset: number;
  readonly width: number;
  readonly littleEndian: boolean;
}

/** A packet format in the form that kernels read: a header, the payload, a checksum and a trailer. */
export interface PacketShape {
  readonly sync: Uint8Array;
  readonly headerLength: number;
  /** The payload's length is this field's bits in `mask`, moved down by `lowestBit`, plus `adjust`. */
  readonly lengthField: PacketField;
  /** A signed 32-bit number. */
  readonly mask: number;
  readonly lowestBit: number;
  readonly adjust: number;
  /** If it is not empty, those bits are a type. Each entry is a type and its length, both of four big-endian bytes. */
  readonly lengths: Uint8Array;
  /** Its `offset` is where the checked bytes begin. Its width is 0 if there is no checksum. */
  readonly checksumField: PacketField;
  readonly checker: { compute(buf: Uint8Array, offset: number, length: number): number } | undefined;
  readonly trailer: Uint8Array;
}

export interface PacketClaimant extends Claimant {
  readonly shape: PacketShape;
  readonly header: Uint8Array;
}

/** The size of an entry of `lengths`. */
export const ENTRY_SIZE = 8;

/** As a signed 32-bit number. */
function readBits(buf: Uint8Array, at: number, width: number, littleEndian: boolean): number {
  let value = 0;
  for (let i = 0; i < width; i++) value = (value << 8) | buf[at + (littleEndian ? width - 1 - i : i)];
  return value;
}

function writeBits(buf: Uint8Array, at: number, field: PacketField, value: number): void {
  for (let i = 0; i < field.width; i++)
    buf[at + (field.littleEndian ? i : field.width - 1 - i)] = value >>> (8 * i);
}

/** The payload's length that the header at `start` states, or a negative number if it states none. */
function statedLength(shape: PacketShape, buf: Uint8Array, start: number): number {
  const { lengthField: field, lengths } = shape;
  const bits =
    (readBits(buf, start + field.offset, field.width, field.littleEndian) & shape.mask) >>> shape.lowestBit;
  if (!lengths.length) return bits + shape.adjust;
  for (let at = 0; at < lengths.length; at += ENTRY_SIZE)
    if (readBits(lengths, at, 4, false) === (bits | 0)) return readBits(lengths, at + 4, 4, false);
  return -1;
}

/** The checksum that belongs at `end`, in the packet at `start`. */
function checksumOf(shape: PacketShape, buf: Uint8Array, start: number, end: number): number {
  const field = shape.checksumField;
  if (!field.width) return 0;
  const from = start + field.offset;
  return shape.checker!.compute(buf, from, end - from) & (-1 >>> (32 - 8 * field.width));
}

/** Judges the candidate as a packet of the reader's format. A good one is copied to its `header` and `frame`. */
export function judgePacket(state: MarkedState, ring: Ring, reader: PacketClaimant): number {
  const { window, phase } = state;
  const shape = reader.shape;
  const { sync, headerLength, checksumField: field, trailer } = shape;
  if (window[state.head] !== sync[0]) return NO_MARK;
  if (!gather(state, ring, sync.length)) return phase ? NO_MARK : MORE;
  if (!equalBytes(window, state.head, sync, 0, sync.length)) return NO_MARK;
  if (!gather(state, ring, headerLength)) return phase ? MALFORMED : MORE;

  const length = statedLength(shape, window, state.head);
  if (length < 0) return MALFORMED;
  const size = headerLength + length + field.width + trailer.length;
  if (length > reader.frame.length) {
    state.needed = Math.min(size, 0x7fffffff);
    return TOO_LONG;
  }
  if (!gather(state, ring, size)) return phase ? MALFORMED : MORE;

  const start = state.head;
  const end = start + headerLength + length;
  if (!equalBytes(window, end + field.width, trailer, 0, trailer.length)) return MALFORMED;
  if (checksumOf(shape, window, start, end) !== readBits(window, end, field.width, field.littleEndian))
    return BAD_CHECKSUM;
  copyBytes(reader.header, 0, window, start, headerLength);
  copyBytes(reader.frame, 0, window, start + headerLength, length);
  return length;
}

function judgeOwnPacket(state: MarkedState & PacketClaimant, ring: Ring): number {
  return judgePacket(state, ring, state);
}

/** Scans for a packet of one format. */
export function scanPacket(state: MarkedState & PacketClaimant, ring: Ring): number {
  return scanMarked(state, ring, judgeOwnPacket);
}

/** Encodes a packet under the writer's `header`. It refuses a length that the header cannot state. */
export function encodePacket(
  this: { readonly encoded: Uint8Array; readonly shape: PacketShape; readonly header: Uint8Array },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const { encoded, shape } = this;
  const { lengthField: field, mask, checksumField, trailer } = shape;
  copyBytes(encoded, 0, this.header, 0, shape.headerLength);
  copyBytes(encoded, 0, shape.sync, 0, shape.sync.length);
  if (!shape.lengths.length) {
    const others = readBits(encoded, field.offset, field.width, field.littleEndian) & ~mask;
    writeBits(encoded, field.offset, field, others | (((length - shape.adjust) << shape.lowestBit) & mask));
  }
  if (statedLength(shape, encoded, 0) !== length) return -1;
  const end = shape.headerLength + length;
  copyBytes(encoded, shape.headerLength, buf, offset, length);
  writeBits(encoded, end, checksumField, checksumOf(shape, encoded, 0, end));
  copyBytes(encoded, end + checksumField.width, trailer, 0, trailer.length);
  return end + checksumField.width + trailer.length;
}
