import { checkRange } from "./bytes.js";

/** The sum of the range's bytes, as a signed 32-bit number. */
export function sumBytes(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  let sum = 0;
  for (const end = offset + length; offset < end; offset++) sum += buf[offset];
  return sum | 0;
}

/** The sum's two's complement. */
export function negatedSumBytes(buf: Uint8Array, offset: number, length: number): number {
  return -sumBytes(buf, offset, length) | 0;
}

/** The sum's ones' complement. */
export function invertedSumBytes(buf: Uint8Array, offset: number, length: number): number {
  return ~sumBytes(buf, offset, length);
}

/** Fletcher's two running sums modulo 256, the first in the low byte. */
export function fletcher256Bytes(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  let low = 0;
  let high = 0;
  for (const end = offset + length; offset < end; offset++) high = (high + (low += buf[offset])) & 0xff;
  return (low & 0xff) | (high << 8);
}

/** The same modulo 255. */
export function fletcher255Bytes(buf: Uint8Array, offset: number, length: number): number {
  checkRange(buf, offset, length);
  let low = 0;
  let high = 0;
  for (const end = offset + length; offset < end; offset++) high = (high + (low += buf[offset])) % 255;
  return (low % 255) | (high << 8);
}
