// The `encode` methods of the frame writers. Each fills `encoded`, which has room for the worst case, and returns how
// much of it; or -1 if the format cannot carry the payload.
import { copyBytes, findByte, xorBytes } from "#bytes";
import { CR, LF, STAR, UPPER_A, ZERO } from "../ascii.js";
import { isSentenceByte } from "./nmea-phase.js";
import { advanceMatch } from "./scan-delimited.js";
import { SLIP_END, SLIP_ESC, SLIP_ESC_END, SLIP_ESC_ESC } from "./scan-slip.js";

export interface Encoder {
  readonly encoded: Uint8Array;
}

/** COBS's most bytes in one block. */
export const LONGEST_RUN = 254;

/** `$`, then `*`, two digits, CR and LF. */
export const NMEA_OVERHEAD = 6;

export function encodeLine(
  this: Encoder & { readonly ending: Uint8Array },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  if (findByte(buf, offset, length, LF) >= 0 || findByte(buf, offset, length, CR) >= 0) return -1;
  copyBytes(this.encoded, 0, buf, offset, length);
  this.encoded.set(this.ending, length);
  return length + this.ending.length;
}

/** `delimiter` is as in `DelimitedState`. */
export function encodeDelimited(
  this: Encoder & { readonly delimiter: Uint8Array },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const { encoded, delimiter } = this;
  const width = delimiter.length >> 1;
  const size = length + width;
  copyBytes(encoded, 0, buf, offset, length);
  copyBytes(encoded, length, delimiter, 0, width);
  let at = 0;
  for (let matched = 0; matched < width; at++) {
    if (!matched) at = findByte(encoded, at, size - at, delimiter[0]);
    matched = advanceMatch(delimiter, matched, encoded[at]);
  }
  return at === size ? size : -1;
}

function findOrEnd(buf: Uint8Array, offset: number, end: number, value: number): number {
  const index = findByte(buf, offset, end - offset, value);
  return index < 0 ? end : index;
}

export function encodeSlip(this: Encoder, buf: Uint8Array, offset: number, length: number): number {
  if (!length) return -1;
  const encoded = this.encoded;
  const end = offset + length;
  let size = 0;
  let nextEnd = -1;
  let nextEscape = -1;
  encoded[size++] = SLIP_END;
  while (offset < end) {
    if (nextEnd < offset) nextEnd = findOrEnd(buf, offset, end, SLIP_END);
    if (nextEscape < offset) nextEscape = findOrEnd(buf, offset, end, SLIP_ESC);
    const special = Math.min(nextEnd, nextEscape);
    copyBytes(encoded, size, buf, offset, special - offset);
    size += special - offset;
    offset = special + 1;
    if (special === end) break;
    encoded[size++] = SLIP_ESC;
    encoded[size++] = special === nextEnd ? SLIP_ESC_END : SLIP_ESC_ESC;
  }
  encoded[size++] = SLIP_END;
  return size;
}

/** The bytes before `firstCode` are left as they are. */
export function encodeCobs(
  this: Encoder & { readonly firstCode: number },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const encoded = this.encoded;
  const end = offset + length;
  let size = this.firstCode;
  for (;;) {
    const reach = Math.min(end - offset, LONGEST_RUN);
    const zero = findByte(buf, offset, reach, 0);
    const run = zero < 0 ? reach : zero - offset;
    encoded[size] = run + 1;
    copyBytes(encoded, size + 1, buf, offset, run);
    size += run + 1;
    offset += run;
    if (zero >= 0) offset++;
    else if (offset === end) break;
  }
  encoded[size] = 0;
  return size + 1;
}

function hexDigit(value: number): number {
  return value < 10 ? ZERO + value : UPPER_A + value - 10;
}

/** The first byte, `$` or `!`, is left as it is. */
export function encodeNmea(this: Encoder, buf: Uint8Array, offset: number, length: number): number {
  const encoded = this.encoded;
  const sum = xorBytes(buf, offset, length);
  if (!length) return -1;
  for (let at = offset; at < offset + length; at++) if (!isSentenceByte(buf[at])) return -1;
  copyBytes(encoded, 1, buf, offset, length);
  encoded[length + 1] = STAR;
  encoded[length + 2] = hexDigit(sum >> 4);
  encoded[length + 3] = hexDigit(sum & 15);
  encoded[length + 4] = CR;
  encoded[length + 5] = LF;
  return length + NMEA_OVERHEAD;
}
