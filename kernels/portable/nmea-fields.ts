// The field accessors of an NMEA reader, which documents them. Each is a kernel so that, on XS, a field costs one call.
import { findByte } from "#bytes";
import { COMMA, POINT, UPPER_E, UPPER_N, UPPER_P, UPPER_S, UPPER_W, ZERO } from "../ascii.js";
import type { FrameState } from "../contract.js";
import { ENCAPSULATED, READY, STEP } from "./nmea-phase.js";
import { parseDecimal, parseHex } from "./parse.js";
import { equalsText } from "./utf8.js";

/** A sentence, and the two errors that stand for a value. */
export interface NmeaFields<E> extends FrameState {
  readonly emptyField: E;
  readonly badField: E;
}

// The phase of a ready sentence remembers the latest field found, so that reading all in order takes one pass.
const INDEX_SHIFT = 4;
const OFFSET_SHIFT = 16;
const INDEX_MASK = 0xfff;
const LARGEST_OFFSET = 0x3fff;

const MS_PER_DAY = 86400000;

function offsetOf(state: FrameState, index: number): number {
  if ((index | 0) !== index || index < 0) throw new Error("index must be an integer from 0 up");
  const phase = state.phase;
  if ((phase & STEP) !== READY) return -1;
  let found = (phase >> INDEX_SHIFT) & INDEX_MASK;
  let at = phase >> OFFSET_SHIFT;
  if (found > index) found = at = 0;
  for (; found < index; found++) {
    at = findByte(state.frame, at, state.filled - at, COMMA) + 1;
    if (!at) return -1;
  }
  if (index <= INDEX_MASK && at <= LARGEST_OFFSET)
    state.phase = (phase & (STEP | ENCAPSULATED)) | (index << INDEX_SHIFT) | (at << OFFSET_SHIFT);
  return at;
}

function lengthAt(state: FrameState, offset: number): number {
  if (offset < 0) return 0;
  const comma = findByte(state.frame, offset, state.filled - offset, COMMA);
  return (comma < 0 ? state.filled : comma) - offset;
}

function characterOf<E>(state: NmeaFields<E>, index: number): number | E {
  const offset = offsetOf(state, index);
  const length = lengthAt(state, offset);
  return length === 1 ? state.frame[offset] : length ? state.badField : state.emptyField;
}

function decimalOf<E>(state: NmeaFields<E>, index: number): number | E {
  const offset = offsetOf(state, index);
  const length = lengthAt(state, offset);
  if (!length) return state.emptyField;
  const value = parseDecimal(state.frame, offset, length);
  return Math.abs(value) < 1e15 ? value : state.badField;
}

/** The value of `count` digits, or -1 if there is another byte among them. */
function digitsAt(frame: Uint8Array, offset: number, count: number): number {
  let value = 0;
  for (const end = offset + count; offset < end; offset++) {
    const digit = frame[offset] - ZERO;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** The value of a field of `least` to `most` digits, or -1. */
function digitsOf(state: FrameState, index: number, least: number, most: number): number {
  const offset = offsetOf(state, index);
  const length = lengthAt(state, offset);
  return length < least || length > most ? -1 : digitsAt(state.frame, offset, length);
}

/** The days from 1970 to the start of a month, which may be the 13th. */
function daysBefore(year: number, month: number): number {
  // Years that begin in March end with their leap day.
  const years = month > 2 ? year : year - 1;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return 365 * years + leapDays + (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) - 719468;
}

export function nmeaIsType(this: FrameState, type: string): boolean {
  const frame = this.frame;
  const length = lengthAt(this, offsetOf(this, 0));
  // An address that starts with P is a maker's own, and has no talker.
  return (
    equalsText(frame, 0, length, type) ||
    (length === 5 && frame[0] !== UPPER_P && equalsText(frame, 2, 3, type))
  );
}

export function nmeaFieldOffset(this: FrameState, index: number): number {
  return offsetOf(this, index);
}

export function nmeaFieldLength(this: FrameState, index: number): number {
  return lengthAt(this, offsetOf(this, index));
}

export function nmeaCharacter<E>(this: NmeaFields<E>, index: number): number | E {
  return characterOf(this, index);
}

export function nmeaDecimal<E>(this: NmeaFields<E>, index: number): number | E {
  return decimalOf(this, index);
}

export function nmeaInteger<E>(this: NmeaFields<E>, index: number): number | E {
  const value = decimalOf(this, index);
  return typeof value === "number" && value % 1 ? this.badField : value;
}

export function nmeaCoordinate<E>(this: NmeaFields<E>, index: number): number | E {
  const value = decimalOf(this, index);
  if (typeof value !== "number") return value;
  const side = characterOf(this, index + 1);
  if (typeof side !== "number") return side;
  const minutes = value % 100;
  const degrees = (value - minutes) / 100 + minutes / 60;
  // Minutes may be 60, which receivers reach by rounding.
  const limit = side === UPPER_N || side === UPPER_S ? 90 : side === UPPER_E || side === UPPER_W ? 180 : -1;
  if (value < 0 || minutes > 60 || degrees > limit) return this.badField;
  return side > UPPER_N ? 0 - degrees : degrees;
}

export function nmeaHex<E>(this: NmeaFields<E>, index: number): number | E {
  const offset = offsetOf(this, index);
  const length = lengthAt(this, offset);
  if (!length) return this.emptyField;
  const value = parseHex(this.frame, offset, length);
  return value >= 0 ? value : this.badField;
}

export function nmeaTime<E>(this: NmeaFields<E>, index: number): number | E {
  const frame = this.frame;
  const offset = offsetOf(this, index);
  const length = lengthAt(this, offset);
  if (!length) return this.emptyField;
  if (length < 6 || (length > 6 && frame[offset + 6] !== POINT)) return this.badField;
  const hours = digitsAt(frame, offset, 2);
  const minutes = digitsAt(frame, offset + 2, 2);
  const seconds = digitsAt(frame, offset + 4, 2);
  // The second 60 is a leap second.
  if ((hours | minutes | seconds) < 0 || hours > 23 || minutes > 59 || seconds > 60) return this.badField;
  let ms = ((hours * 60 + minutes) * 60 + seconds) * 1000;
  for (let at = 7, worth = 100; at < length; at++, worth = (worth / 10) | 0) {
    const digit = digitsAt(frame, offset + at, 1);
    if (digit < 0) return this.badField;
    ms += digit * worth;
  }
  return ms;
}

export function nmeaDate<E>(this: NmeaFields<E>, index: number): number | E {
  const offset = offsetOf(this, index);
  const length = lengthAt(this, offset);
  if (!length) return this.emptyField;
  const isJoined = length === 6;
  const day = isJoined ? digitsAt(this.frame, offset, 2) : digitsOf(this, index, 1, 2);
  const month = isJoined ? digitsAt(this.frame, offset + 2, 2) : digitsOf(this, index + 1, 1, 2);
  let year = isJoined ? digitsAt(this.frame, offset + 4, 2) : digitsOf(this, index + 2, 4, 4);
  // GPS time began in 1980.
  if (isJoined && year >= 0) year += year < 80 ? 2000 : 1900;
  if (day < 1 || month < 1 || month > 12 || year < 1) return this.badField;
  const days = daysBefore(year, month) + day - 1;
  return days < daysBefore(year, month + 1) ? days * MS_PER_DAY : this.badField;
}
