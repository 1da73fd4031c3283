import { checkRange } from "./bytes.js";

/** A CRC's polynomial, widened to 32 bits: low-aligned and reversed if `reflected`, else high-aligned. */
export interface CrcPolynomial {
  readonly reflected: boolean;
  /**
   * The remainders of the bytes 0x00 to 0x0f, then of 0x00, 0x10 to 0xf0. Any byte's is the exclusive or of one from
   * each half, which takes 128 bytes of RAM where a full table takes 1 KiB.
   */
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
      const byte = (register ^ buf[offset++]) & 0xff;
      register = (register >>> 8) ^ table[byte & 15] ^ table[16 + (byte >> 4)];
    }
  else
    while (offset < end) {
      const byte = (register >>> 24) ^ buf[offset++];
      register = (register << 8) ^ table[byte & 15] ^ table[16 + (byte >> 4)];
    }
  return register | 0;
}

/** What `updateCrc` needs of a running CRC. */
export interface CrcState {
  register: number;
  readonly polynomial: CrcPolynomial;
  /** The register at the start, and `xorOut`, as signed 32-bit numbers. */
  readonly initial: number;
  readonly xorOut: number;
  readonly width: number;
  readonly reversesResult: boolean;
}

export function reverseBits(value: number, width: number): number {
  let reversed = 0;
  for (let bit = 0; bit < width; bit++) reversed = (reversed << 1) | ((value >>> bit) & 1);
  return reversed;
}

/** The CRC that the register stands for, as an unsigned number. */
export function crcValue(this: CrcState): number {
  const bits = this.polynomial.reflected ? this.register : this.register >>> (32 - this.width);
  return ((this.reversesResult ? reverseBits(bits, this.width) : bits) ^ this.xorOut) >>> 0;
}

/** A CRC's `compute` method. It goes through `update`, which an engine may do better. */
export function computeCrc(
  this: CrcState & { update(buf: Uint8Array, offset?: number, length?: number): unknown; result(): number },
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number {
  checkRange(buf, offset, length);
  const running = this.register;
  this.register = this.initial;
  this.update(buf, offset, length);
  const value = this.result();
  this.register = running;
  return value;
}

/** A CRC's `reset` method. */
export function resetCrc<S extends CrcState>(this: S): S {
  this.register = this.initial;
  return this;
}

/** A CRC's `update` method. It is a kernel so that, on XS, a chunk costs one call. */
export function updateCrc<S extends CrcState>(
  this: S,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): S {
  this.register = crcBytes(this.polynomial, this.register, buf, offset, length);
  return this;
}
