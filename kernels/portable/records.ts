// The records of a flash log or settings store: two marks, a length, its complement, a CRC-32 and the payload.
import { copyBytes } from "#bytes";
import { checkRange } from "./bytes.js";

/** The length, its complement and the CRC. */
export const RECORD_HEAD_SIZE = 8;

/** What these kernels need to know of a store. */
export interface RecordFormat {
  readonly writeSize: number;
  /** A CRC-32. */
  readonly crc: {
    readonly value: number;
    reset(): unknown;
    update(buf: Uint8Array, offset: number, length: number): unknown;
  };
}

/** Bytes of a sector that were read ahead: `buffer` from `start`, where a record begins, to before `end`. */
export interface RecordWindow extends RecordFormat {
  start: number;
  end: number;
  readonly buffer: Uint8Array;
  /** Where the last record that was taken begins, and the zero bits of its consumed mark: 0, 1, or 2 for more. */
  last: number;
  markZeros: number;
}

/** The length in the record head at `at`, or -1. Half-programmed bits all err one way, so they never pass. */
export function lengthAt(bytes: Uint8Array, at: number): number {
  const length = bytes[at] | (bytes[at + 1] << 8);
  return (length ^ (bytes[at + 2] | (bytes[at + 3] << 8))) === 0xffff ? length : -1;
}

/** The CRC in the record head at `at`, as a signed number. */
export function crcAt(bytes: Uint8Array, at: number): number {
  return bytes[at + 4] | (bytes[at + 5] << 8) | (bytes[at + 6] << 16) | (bytes[at + 7] << 24);
}

function crcOf(
  format: RecordFormat,
  head: Uint8Array,
  at: number,
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const crc = format.crc;
  crc.reset();
  crc.update(head, at, 4);
  crc.update(buf, offset, length);
  return crc.value | 0;
}

function bodySize(format: RecordFormat, length: number): number {
  return Math.ceil((RECORD_HEAD_SIZE + length) / format.writeSize) * format.writeSize;
}

/** Counts the zero bits of a mark, up to two. */
function zerosOf(bytes: Uint8Array, at: number, size: number): number {
  let zeros = 0;
  for (const end = at + size; at < end && zeros < 2; at++) {
    const bits = bytes[at] ^ 0xff;
    if (bits) zeros += bits & (bits - 1) ? 2 : 1;
  }
  return Math.min(zeros, 2);
}

/** Puts a record's body, padded with 0xFF, in `scratch` as far as it fits, and returns its whole size. */
export function stageRecord(
  store: RecordFormat & { readonly scratch: Uint8Array },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const scratch = store.scratch;
  checkRange(buf, offset, length);
  const size = bodySize(store, length);
  scratch[0] = length;
  scratch[1] = length >> 8;
  scratch[2] = ~length;
  scratch[3] = ~length >> 8;
  const crc = crcOf(store, scratch, 0, buf, offset, length);
  for (let index = 0; index < 4; index++) scratch[4 + index] = crc >> (8 * index);
  copyBytes(scratch, RECORD_HEAD_SIZE, buf, offset, Math.min(length, scratch.length - RECORD_HEAD_SIZE));
  if (RECORD_HEAD_SIZE + length < size) scratch.fill(0xff, RECORD_HEAD_SIZE + length, size);
  return size;
}

/**
 * If the window begins with a whole record that is committed and intact, moves past it, copies its payload to
 * `frame`, if there is one, and returns its length. Otherwise, or if `frame` is too short, it returns -1.
 */
export function takeRecord(window: RecordWindow, frame: Uint8Array | undefined): number {
  const buffer = window.buffer;
  const unit = window.writeSize;
  const at = window.start + 2 * unit;
  const length = at + RECORD_HEAD_SIZE <= window.end ? lengthAt(buffer, at) : -1;
  const end = at + bodySize(window, length);
  if (length < 0 || end > window.end || (frame && length > frame.length)) return -1;
  if (zerosOf(buffer, at - unit, unit) < 2) return -1;
  if (crcOf(window, buffer, at, buffer, at + RECORD_HEAD_SIZE, length) !== crcAt(buffer, at)) return -1;
  if (frame) copyBytes(frame, 0, buffer, at + RECORD_HEAD_SIZE, length);
  window.markZeros = zerosOf(buffer, window.start, unit);
  window.last = window.start;
  window.start = end;
  return length;
}
