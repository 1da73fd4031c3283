// Integers and floats at an offset.
import { checkRange } from "./bytes.js";
import { checkInteger, MAX_EXACT } from "./check.js";

/** Which end of a number comes first. */
export type ByteOrder = "big" | "little";

/** Throws if `byteOrder` is neither. */
export function isLittleEndian(byteOrder: ByteOrder): boolean {
  if (byteOrder === "little") return true;
  if (byteOrder === "big") return false;
  throw new Error('byteOrder must be "big" or "little", not ' + byteOrder);
}

/** Throws unless a float can have `size` bytes. */
export function checkFloatSize(size: number): void {
  if (size !== 4 && size !== 8) throw new Error("a float's size must be 4 or 8, not " + size);
}

function getInteger(
  buf: Uint8Array,
  offset: number,
  size: number,
  order: ByteOrder,
  signed: boolean,
): number {
  if (!(size >= 1 && size <= 8)) checkInteger("size", size, 1, 8);
  checkRange(buf, offset, size);
  const step = isLittleEndian(order) ? -1 : 1;
  if (step < 0) offset += size - 1;
  // A negative value is summed as its complement, which stays exact where the raw bits would not.
  const invert = signed && buf[offset] > 0x7f ? 0xff : 0;
  let value = 0;
  for (; size--; offset += step) value = value * 256 + (buf[offset] ^ invert);
  if (invert) value++;
  return value > MAX_EXACT ? NaN : invert ? -value : value;
}

/** The unsigned integer of 1 to 8 bytes at `buf[offset]`, big-endian by default. NaN if it needs more than 53 bits. */
export function getUint(buf: Uint8Array, offset: number, size: number, byteOrder: ByteOrder = "big"): number {
  return getInteger(buf, offset, size, byteOrder, false);
}

/** The two's-complement integer of 1 to 8 bytes at `buf[offset]`, with the same limit on its magnitude. */
export function getInt(buf: Uint8Array, offset: number, size: number, byteOrder: ByteOrder = "big"): number {
  return getInteger(buf, offset, size, byteOrder, true);
}

/** 2 to the power of 0 to 1023. `Math.pow` is not exact on Espruino. */
function powerOfTwo(exponent: number): number {
  let power = 1 << (exponent % 30);
  for (; exponent >= 30; exponent -= 30) power *= 0x40000000;
  return power;
}

/** The largest integer that `size` bytes hold beside `signBits`. Throws for a size that is none. */
function largestIn(size: number, signBits: number): number {
  if (size === 1 || size === 2 || size === 3 || size === 4) return -1 >>> (32 - 8 * size + signBits);
  checkInteger("size", size, 1, 8);
  return size > 6 ? MAX_EXACT : powerOfTwo(8 * size - signBits) - 1;
}

function setInteger(buf: Uint8Array, offset: number, value: number, size: number, order: ByteOrder): number {
  checkRange(buf, offset, size);
  const end = offset + size;
  const step = isLittleEndian(order) ? 1 : -1;
  if (step < 0) offset = end - 1;
  const invert = value < 0 ? 0xff : 0;
  for (let rest = value < 0 ? -value - 1 : value; size--; offset += step) {
    const byte = rest % 256;
    buf[offset] = byte ^ invert;
    rest = (rest - byte) / 256;
  }
  return end;
}

/**
 * Stores an unsigned integer in 1 to 8 bytes at `buf[offset]`, big-endian by default, and returns the offset after it.
 * One that does not fit, or needs more than 53 bits, throws.
 */
export function setUint(
  buf: Uint8Array,
  offset: number,
  value: number,
  size: number,
  byteOrder: ByteOrder = "big",
): number {
  checkInteger("value", value, 0, largestIn(size, 0));
  return setInteger(buf, offset, value, size, byteOrder);
}

/** Stores a two's-complement integer, as `setUint` does an unsigned one. */
export function setInt(
  buf: Uint8Array,
  offset: number,
  value: number,
  size: number,
  byteOrder: ByteOrder = "big",
): number {
  const max = largestIn(size, 1);
  checkInteger("value", value, size > 6 ? -max : -max - 1, max);
  return setInteger(buf, offset, value, size, byteOrder);
}

// Floats are taken apart by arithmetic: a `DataView` needs a scratch buffer, which a module in ROM cannot have.

/** `value` times 2 to the power of `exponent`, in two steps so that neither power overflows. */
function scaled(value: number, exponent: number): number {
  const count = Math.abs(exponent);
  const first = powerOfTwo(count >> 1);
  const second = count & 1 ? first * 2 : first;
  return exponent < 0 ? value / first / second : value * first * second;
}

/** The IEEE 754 float of 4 or 8 bytes at `buf[offset]`, big-endian by default. */
export function getFloat(buf: Uint8Array, offset: number, size: 4 | 8, byteOrder: ByteOrder = "big"): number {
  checkFloatSize(size);
  checkRange(buf, offset, size);
  const step = isLittleEndian(byteOrder) ? -1 : 1;
  if (step < 0) offset += size - 1;
  // The first two bytes hold the sign, the exponent, and `spare` bits of the fraction.
  const head = (buf[offset] << 8) | buf[offset + step];
  const spare = size === 4 ? 7 : 4;
  const infinite = 0x7fff >> spare;
  const exponent = (head >> spare) & infinite;
  let digits = (head & ((1 << spare) - 1)) | (exponent && exponent < infinite ? 1 << spare : 0);
  for (let i = 2; i < size; i++) digits = digits * 256 + buf[offset + i * step];
  const sign = head > 0x7fff ? -1 : 1;
  if (exponent === infinite) return digits ? NaN : sign * Infinity;
  return sign * scaled(digits, (exponent || 1) - (infinite >> 1) - spare - 8 * (size - 2));
}

/** The exponent of a magnitude's highest bit, or `lowest` if that is more. */
function exponentOf(magnitude: number, lowest: number): number {
  const near = Math.min(Math.max(Math.round(Math.log(magnitude) / Math.LN2), lowest), 1023);
  return near > lowest && scaled(magnitude, -near) < 1 ? near - 1 : near;
}

/** Stores an IEEE 754 float in 4 or 8 bytes at `buf[offset]`, big-endian by default, and returns the offset after it. */
export function setFloat(
  buf: Uint8Array,
  offset: number,
  value: number,
  size: 4 | 8,
  byteOrder: ByteOrder = "big",
): number {
  checkFloatSize(size);
  checkRange(buf, offset, size);
  if (typeof value !== "number") throw new Error("value must be a number, not " + value);
  const step = isLittleEndian(byteOrder) ? 1 : -1;
  const spare = size === 4 ? 7 : 4;
  const infinite = 0x7fff >> spare;
  const bias = infinite >> 1;
  let exponent = infinite;
  let digits = 0;
  if (isFinite(value)) {
    const highest = exponentOf(Math.abs(value), 1 - bias);
    const exact = scaled(Math.abs(value), spare + 8 * (size - 2) - highest);
    digits = Math.floor(exact);
    if (exact - digits > 0.5 || (exact - digits === 0.5 && digits % 2)) digits++;
    // The digits' leading bit is added to the exponent below, and so is a carry out of them.
    exponent = Math.min(highest + bias - 1, infinite);
    if (highest > bias) digits = 0;
  }
  let at = step < 0 ? offset + size - 1 : offset;
  for (let i = 2; i < size; i++, at += step) {
    buf[at] = digits % 256;
    digits = Math.floor(digits / 256);
  }
  const head = isNaN(value) ? (2 * infinite + 1) << (spare - 1) : (exponent << spare) + digits;
  buf[at] = head & 0xff;
  buf[at + step] = (head >> 8) | (value < 0 || 1 / value < 0 ? 0x80 : 0);
  return offset + size;
}
