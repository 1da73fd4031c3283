import { decodeAtField, equalsText, findAtField, parseDecimal, parseHex, startsWithText } from "#kernels";
import type { Fields } from "../../kernels/portable/at-fields.js";
import { BadField, EmptyField, type FieldError } from "../codec/errors.js";
import { BufferFull } from "../io/errors/buffer-full.js";

/**
 * A line from the modem, valid while its handler runs. Its fields are counted from 0 after the fixed start of the
 * pattern that matched, and are read without their quotes.
 */
export interface AtLine {
  /** Holds the line from index 0. */
  readonly buffer: Uint8Array;
  /** The line's length. */
  readonly end: number;
  /** How many fields there are. A group in parentheses is one. */
  readonly count: number;
  startsWith(text: string): boolean;
  integer(index: number): number | FieldError;
  decimal(index: number): number | FieldError;
  /** A hexadecimal field, with or without `0x`. */
  hex(index: number): number | FieldError;
  /** Whether a field, as it was sent, is `text`. */
  equals(index: number, text: string): boolean;
  /** Where a field begins in `buffer`, as it was sent. */
  offset(index: number): number;
  /** Its length there: 0 if it is empty or missing. */
  length(index: number): number;
  /** Copies a field without its escapes, and returns its length. */
  copyText(index: number, buf: Uint8Array, offset?: number): number | FieldError | BufferFull;
  /** Copies the bytes that a field gives in hexadecimal, and returns how many. */
  copyHex(index: number, buf: Uint8Array, offset?: number): number | FieldError | BufferFull;
  /** Makes the members of a group in parentheses the fields. Returns false, and does nothing, if it is missing or empty. */
  enter(index: number): boolean;
  /** Undoes the latest `enter`. */
  leave(): void;
}

/** An index that no line has. */
const BEYOND = 0x3fffffff;

export class Line implements AtLine, Fields {
  readonly buffer: Uint8Array;
  from: number;
  to: number;
  fieldStart: number;
  readonly escapes: number;
  end: number;
  private outerFrom: number;
  private outerTo: number;

  constructor(maxLength: number, escapes: number) {
    this.buffer = new Uint8Array(maxLength);
    this.from = this.to = this.fieldStart = 0;
    this.escapes = escapes;
    this.end = this.outerFrom = this.outerTo = 0;
  }

  get count(): number {
    return -1 - findAtField(this, BEYOND);
  }

  startsWith(text: string): boolean {
    return startsWithText(this.buffer, 0, this.end, text);
  }

  integer(index: number): number | FieldError {
    const length = findAtField(this, index);
    if (length <= 0) return EmptyField;
    const value = parseDecimal(this.buffer, this.fieldStart, length);
    return value % 1 === 0 ? value : BadField;
  }

  decimal(index: number): number | FieldError {
    const length = findAtField(this, index);
    if (length <= 0) return EmptyField;
    const value = parseDecimal(this.buffer, this.fieldStart, length);
    return value === value ? value : BadField;
  }

  hex(index: number): number | FieldError {
    const length = findAtField(this, index);
    if (length <= 0) return EmptyField;
    let value = parseHex(this.buffer, this.fieldStart, length);
    if (value !== value && startsWithText(this.buffer, this.fieldStart, length, "0x"))
      value = parseHex(this.buffer, this.fieldStart + 2, length - 2);
    return value === value ? value : BadField;
  }

  equals(index: number, text: string): boolean {
    const length = findAtField(this, index);
    return length >= 0 && equalsText(this.buffer, this.fieldStart, length, text);
  }

  offset(index: number): number {
    return findAtField(this, index) < 0 ? this.to : this.fieldStart;
  }

  length(index: number): number {
    const length = findAtField(this, index);
    return length < 0 ? 0 : length;
  }

  copyText(index: number, buf: Uint8Array, offset: number = 0): number | FieldError | BufferFull {
    return this.decode(index, false, buf, offset);
  }

  copyHex(index: number, buf: Uint8Array, offset: number = 0): number | FieldError | BufferFull {
    return this.decode(index, true, buf, offset);
  }

  enter(index: number): boolean {
    const length = findAtField(this, index);
    if (length <= 0) return false;
    this.outerFrom = this.from;
    this.outerTo = this.to;
    this.to = (this.from = this.fieldStart) + length;
    return true;
  }

  leave(): void {
    this.from = this.outerFrom;
    this.to = this.outerTo;
  }

  private decode(
    index: number,
    isHex: boolean,
    buf: Uint8Array,
    offset: number,
  ): number | FieldError | BufferFull {
    const length = findAtField(this, index);
    if (length < 0) return EmptyField;
    const room = buf.length - offset;
    const count = decodeAtField(this, length, isHex, buf, offset, room);
    return count < 0 ? BadField : count > room ? BufferFull : count;
  }
}
