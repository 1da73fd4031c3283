import { checkRange } from "../portable/bytes.js";
import { crcBytes, type CrcState } from "../portable/crc.js";
import { viewOf } from "./view.js";

/** zlib's polynomial, reflected, which is the remainder of the byte 0x80. */
const CRC32_POLYNOMIAL = 0xedb88320 | 0;
const CHUNK = 256;

export function updateCrc<S extends CrcState>(
  this: S,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): S {
  const polynomial = this.polynomial;
  let register = this.register;
  checkRange(buf, offset, length);
  while (length >= 4 && polynomial.reflected && polynomial.table[24] === CRC32_POLYNOMIAL) {
    const copy = new Uint8Array(Math.min(length, CHUNK));
    copy.set(viewOf(buf, offset, copy.length));
    // `E.CRC32` starts from all ones. Folding the difference into the first four bytes resumes from `register`.
    new Int32Array(copy.buffer, 0, 1)[0] ^= ~register;
    register = ~E.CRC32(copy);
    offset += copy.length;
    length -= copy.length;
  }
  this.register = crcBytes(polynomial, register, buf, offset, length);
  return this;
}
