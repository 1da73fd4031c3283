import { checkRange } from "../portable/bytes.js";
import { textOf, viewOf } from "./view.js";

export function sumBytes(buf: Uint8Array, offset: number, length: number): number {
  return E.sum(viewOf(buf, offset, length)) | 0;
}

export function negatedSumBytes(buf: Uint8Array, offset: number, length: number): number {
  return -sumBytes(buf, offset, length) | 0;
}

export function invertedSumBytes(buf: Uint8Array, offset: number, length: number): number {
  return ~sumBytes(buf, offset, length);
}

/** The sums are reduced once, at the end. They stay exact for far more bytes than a board has. */
function fletcher(buf: Uint8Array, offset: number, length: number, modulus: number): number {
  checkRange(buf, offset, length);
  let low = 0;
  let high = 0;
  if (length)
    // eslint-disable-next-line no-restricted-syntax -- the bundler keeps this quicker loop
    for (const byte of new Uint8Array(E.toArrayBuffer(textOf(buf, offset, length)))) high += low += byte;
  return (low % modulus) | ((high % modulus) << 8);
}

export function fletcher256Bytes(buf: Uint8Array, offset: number, length: number): number {
  return fletcher(buf, offset, length, 256);
}

export function fletcher255Bytes(buf: Uint8Array, offset: number, length: number): number {
  return fletcher(buf, offset, length, 255);
}
