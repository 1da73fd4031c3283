import { findByte, findField, parseDecimal, prepareNmea, scanNmea } from "#kernels";
import { COMMA, UPPER_E, UPPER_N, UPPER_P, UPPER_S, UPPER_W } from "../../kernels/ascii.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { defineError, type IoError } from "../io/errors/error.js";
import type { BufRead } from "../io/traits/traits.js";
import { ADDRESS, ENCAPSULATED, READY, STEP } from "../../kernels/portable/nmea-phase.js";
import { MALFORMED, MORE } from "../../kernels/contract.js";
import { FrameReader } from "./frame-reader.js";

/** The field is empty, or the sentence has fewer fields. This is how a receiver says "unknown". */
export const EmptyField: IoError<"NotFound"> = defineError("NotFound", "field is empty");

/** The field does not hold the kind of value that was asked for. */
export const BadField: IoError<"InvalidData"> = defineError("InvalidData", "field has another form");

/** What a field accessor gives in place of a value: `EmptyField` or `BadField`. */
export type FieldError = IoError<"NotFound"> | IoError<"InvalidData">;

/** How to set up an `NmeaReader`. */
export interface NmeaReaderOptions {
  /** The most bytes between `$` and `*`. 255 by default. */
  readonly maxLength?: number;
  /** The types to read, as `isType` takes them. Others are skipped unchecked and uncounted. All by default. */
  readonly types?: readonly string[];
}

const charCodeAt = "".charCodeAt;

/**
 * Reads NMEA 0183 sentences that have a correct checksum, and passes over whatever lies between them.
 *
 * The frame is what lies between `$` or `!` and `*`. Field 0 is the address, such as `GPGGA`. Fields can be
 * read until the next call of `next`.
 */
export class NmeaReader extends FrameReader {
  /** @internal */
  declare types: Uint8Array;

  constructor(source: BufRead, options: NmeaReaderOptions = {}) {
    super(source, options.maxLength ?? 255, scanNmea);
    const list = options.types ? options.types.join(",") + "," : "";
    // The space keeps Espruino from matching half of the pattern at the end.
    if (list !== list.toUpperCase() || ("," + list + " ").indexOf(",,") >= 0)
      throw new Error("types must be names such as GGA");
    prepareNmea(this, list);
  }

  /** Whether the sentence began with `!`, as those of AIS do. */
  get encapsulated(): boolean {
    return (this.phase & ENCAPSULATED) !== 0;
  }

  /** Whether the address is `type`. Three letters, such as `"GGA"`, match after any talker. */
  isType(type: string): boolean {
    const length = this.fieldLength(0);
    // An address that starts with P is a maker's own, and has no talker.
    let at = length === 5 && this.frame[0] !== UPPER_P && !charCodeAt.call(type, 3) ? 2 : 0;
    let index = 0;
    for (; at < length; at++) if (this.frame[at] !== charCodeAt.call(type, index++)) return false;
    return !charCodeAt.call(type, index);
  }

  /** Where a field begins in `frame`, or -1 if the sentence has fewer fields. */
  fieldOffset(index: number): number {
    checkInteger("index", index, 0, MAX_SIZE);
    return (this.phase & STEP) === READY ? findField(this.frame, this.filled, index) : -1;
  }

  /** A field's length in bytes: 0 if it is empty or absent. */
  fieldLength(index: number): number {
    return this.lengthAt(this.fieldOffset(index));
  }

  /** The code of a field's one character, such as a status `A` or `V`. */
  character(index: number): number | FieldError {
    const offset = this.fieldOffset(index);
    const length = this.lengthAt(offset);
    return length === 1 ? this.frame[offset] : length ? BadField : EmptyField;
  }

  /** A field as a number, with or without a sign and a fraction. */
  decimal(index: number): number | FieldError {
    const offset = this.fieldOffset(index);
    const length = this.lengthAt(offset);
    if (!length) return EmptyField;
    const value = parseDecimal(this.frame, offset, length);
    return Math.abs(value) < 1e15 ? value : BadField;
  }

  /** A field as a whole number. */
  integer(index: number): number | FieldError {
    const value = this.decimal(index);
    return typeof value === "number" && value % 1 ? BadField : value;
  }

  /** A `dddmm.mmmm` field and the hemisphere that follows it, in degrees. South and west are negative. */
  coordinate(index: number): number | FieldError {
    const value = this.decimal(index);
    if (typeof value !== "number") return value;
    const side = this.character(index + 1);
    if (typeof side !== "number") return side;
    const minutes = value % 100;
    const degrees = (value - minutes) / 100 + minutes / 60;
    // Minutes may be 60, which receivers reach by rounding.
    const limit = side === UPPER_N || side === UPPER_S ? 90 : side === UPPER_E || side === UPPER_W ? 180 : -1;
    if (value < 0 || minutes > 60 || degrees > limit) return BadField;
    return side > UPPER_N ? 0 - degrees : degrees;
  }

  /** @internal */
  protected override finish(): number {
    const step = this.phase & STEP;
    this.phase = 0;
    return step > ADDRESS ? MALFORMED : MORE;
  }

  private lengthAt(offset: number): number {
    if (offset < 0) return 0;
    const comma = findByte(this.frame, offset, this.filled - offset, COMMA);
    return (comma < 0 ? this.filled : comma) - offset;
  }
}
