import { crcBytes } from "#kernels";
import type { CrcPolynomial } from "./crc.js";

/** What `updateCrc` needs of a running CRC. */
export interface CrcState {
  register: number;
  readonly polynomial: CrcPolynomial;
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
