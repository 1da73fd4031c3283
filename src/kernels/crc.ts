import { checkRange } from "./bytes.js";

/** A CRC's polynomial, widened to 32 bits: low-aligned and reversed if `reflected`, else high-aligned. */
export interface CrcPolynomial {
  readonly reflected: boolean;
  /** The remainder of each four-bit value: 64 bytes of RAM, where a table for bytes would take 1 KiB. */
  readonly table: Int32Array;
  /** The storage of `table`, which is the form that C can read. */
  readonly remainders: ArrayBufferLike;
}

/** Feeds the range through a CRC `register`, and returns the new register as a signed 32-bit number. */
export function crcBytes(
  polynomial: CrcPolynomial,
  register: number,
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  checkRange(buf, offset, length);
  const table = polynomial.table;
  const end = offset + length;
  if (polynomial.reflected)
    while (offset < end) {
      register ^= buf[offset++];
      register = (register >>> 4) ^ table[register & 15];
      register = (register >>> 4) ^ table[register & 15];
    }
  else
    while (offset < end) {
      register ^= buf[offset++] << 24;
      register = (register << 4) ^ table[register >>> 28];
      register = (register << 4) ^ table[register >>> 28];
    }
  return register | 0;
}
