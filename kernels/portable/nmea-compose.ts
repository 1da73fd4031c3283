// The methods of an NMEA writer that add fields. It documents them.
import { findByte } from "#bytes";
import { COMMA, MINUS, POINT, UPPER_E, UPPER_N, UPPER_S, UPPER_W, ZERO } from "../ascii.js";
import { MALFORMED, TOO_LONG } from "../contract.js";
import { checkInteger, MAX_EXACT } from "./check.js";
import { putInteger } from "./format.js";
import { putText } from "./utf8.js";

/** A sentence in the making: the first `filled` bytes of `fields`. */
export interface Draft {
  filled: number;
  /** 0, or for the first value that could not be written `TOO_LONG` or `MALFORMED`. */
  fault: number;
  readonly fields: Uint8Array;
}

const MOST_DECIMALS = 9;
const WIDEST = 255;

function fail(draft: Draft, fault: number): void {
  draft.fault = draft.fault || fault;
}

/** Takes on `count` more bytes, and returns whether they fit. */
function extend(draft: Draft, count: number): boolean {
  const fits = count <= draft.fields.length - draft.filled;
  if (fits) draft.filled += count;
  else fail(draft, TOO_LONG);
  return fits;
}

function addByte(draft: Draft, byte: number): void {
  if (extend(draft, 1)) draft.fields[draft.filled - 1] = byte;
}

function addText(draft: Draft, text: string): void {
  const { fields, filled } = draft;
  const length = putText(fields, filled, fields.length - filled, text);
  if (extend(draft, length) && findByte(fields, filled, length, COMMA) >= 0) fail(draft, MALFORMED);
}

function scaleOf(decimals: number): number {
  checkInteger("decimals", decimals, 0, MOST_DECIMALS);
  let scale = 1;
  while (decimals--) scale *= 10;
  return scale;
}

/** Adds a field of the whole number `scaled`, with a point before its last `decimals` digits. */
function addScaled(draft: Draft, negative: boolean, scaled: number, decimals: number, width: number): void {
  if (!(scaled <= MAX_EXACT)) return fail(draft, MALFORMED);
  addByte(draft, COMMA);
  if (negative && scaled >= 1) addByte(draft, MINUS);
  const { fields, filled } = draft;
  const scale = scaleOf(decimals);
  const fraction = scaled % scale;
  const whole = (scaled - fraction) / scale;
  if (!extend(draft, putInteger(fields, filled, fields.length - filled, whole, width, ZERO)) || !decimals)
    return;
  addByte(draft, POINT);
  extend(draft, putInteger(fields, draft.filled, fields.length - draft.filled, fraction, decimals, ZERO));
}

function addNumber(draft: Draft, value: number, decimals: number, width: number): void {
  checkInteger("width", width, 0, WIDEST);
  addScaled(draft, value < 0, Math.round(Math.abs(value) * scaleOf(decimals)), decimals, width);
}

function addAngle(draft: Draft, degrees: number, decimals: number, limit: number, side: number): void {
  const scale = scaleOf(decimals);
  if (!(Math.abs(degrees) <= limit)) return fail(draft, MALFORMED);
  // Rounding comes first, so that 59.999999 minutes carry into the degrees.
  const minutes = Math.round(Math.abs(degrees) * 60 * scale);
  const withinDegree = minutes % (60 * scale);
  addScaled(
    draft,
    false,
    ((minutes - withinDegree) / 60) * 100 + withinDegree,
    decimals,
    limit < 100 ? 4 : 5,
  );
  addByte(draft, COMMA);
  addByte(draft, side);
}

export function draftBegin<S extends Draft>(this: S, address: string): S {
  this.filled = this.fault = 0;
  addText(this, address);
  return this;
}

export function draftEmpty<S extends Draft>(this: S): S {
  addByte(this, COMMA);
  return this;
}

export function draftText<S extends Draft>(this: S, value: string): S {
  addByte(this, COMMA);
  addText(this, value);
  return this;
}

export function draftDecimal<S extends Draft>(
  this: S,
  value: number,
  decimals: number,
  width: number = 1,
): S {
  addNumber(this, value, decimals, width);
  return this;
}

export function draftInteger<S extends Draft>(this: S, value: number, width: number = 1): S {
  addNumber(this, value, 0, width);
  return this;
}

export function draftLatitude<S extends Draft>(this: S, degrees: number, decimals: number = 5): S {
  addAngle(this, degrees, decimals, 90, degrees < 0 ? UPPER_S : UPPER_N);
  return this;
}

export function draftLongitude<S extends Draft>(this: S, degrees: number, decimals: number = 5): S {
  addAngle(this, degrees, decimals, 180, degrees < 0 ? UPPER_W : UPPER_E);
  return this;
}
