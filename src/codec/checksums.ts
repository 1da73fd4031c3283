import {
  fletcher255Bytes,
  fletcher256Bytes,
  invertedSumBytes,
  negatedSumBytes,
  sumBytes,
  xorBytes,
} from "#kernels";

/** The checksum of a range. A format keeps as many of its low bits as it has room for. */
export type Checksum = (buf: Uint8Array, offset: number, length: number) => number;

/** The sum of the bytes. */
export const byteSum: Checksum = sumBytes;
/** The sum's two's complement, which brings the sum to 0. */
export const negatedSum: Checksum = negatedSumBytes;
/** The sum's ones' complement, which brings a one-byte sum to 0xff. */
export const invertedSum: Checksum = invertedSumBytes;
/** The exclusive or of the bytes. */
export const byteXor: Checksum = xorBytes;
/** Fletcher's two running sums modulo 256, as in UBX. The first is the low byte. */
export const fletcher8: Checksum = fletcher256Bytes;
/** Fletcher-16: the same modulo 255. */
export const fletcher16: Checksum = fletcher255Bytes;
