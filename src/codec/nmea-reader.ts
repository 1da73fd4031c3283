import {
  nmeaCharacter,
  nmeaCoordinate,
  nmeaDate,
  nmeaDecimal,
  nmeaFieldLength,
  nmeaFieldOffset,
  nmeaHex,
  nmeaInteger,
  nmeaIsType,
  nmeaTime,
  openNmeaGate,
  prepareNmea,
  scanNmea,
} from "#kernels";
import { COMMA, LOWER_A, LOWER_Z } from "../../kernels/ascii.js";
import { MALFORMED, MORE, useAsMethods } from "../../kernels/contract.js";
import { ADDRESS, ENCAPSULATED, STEP } from "../../kernels/portable/nmea-phase.js";
import type { BufRead } from "../io/traits/traits.js";
import { BadField, EmptyField, type FieldError } from "./errors.js";
import { FrameReader } from "./frame-reader.js";

/** A u-blox receiver's list of satellites takes 19 bytes for each. */
const DEFAULT_MAX_LENGTH = 1024;

/** How to set up an `NmeaReader`. */
export interface NmeaReaderOptions {
  /** The most bytes between `$` and `*`. 1,024 by default. */
  readonly maxLength?: number;
  /** The types to read, as `isType` takes them. Others are skipped unchecked and uncounted. All by default. */
  readonly types?: readonly string[];
  /** With "optional", a sentence may end at its line end, unchecked. One that has a checksum is still checked. */
  readonly checksum?: "required" | "optional";
}

/** Returns the types, each followed by a comma. @allocates */
function listOf(types: readonly string[]): string {
  const list = types.join(",") + ",";
  for (let i = 0, previous = COMMA; i < list.length; i++) {
    const code = list.charCodeAt(i);
    // Changing the case would link 11 KB of Unicode tables.
    if ((code >= LOWER_A && code <= LOWER_Z) || (code === COMMA && previous === COMMA))
      throw new Error("types must be names such as GGA");
    previous = code;
  }
  return list;
}

export interface NmeaReader {
  /** Whether the address is `type`. Three letters, such as `"GGA"`, match after any talker. */
  isType(type: string): boolean;
  /** Where a field begins in `frame`, or -1 if the sentence has fewer fields. */
  fieldOffset(index: number): number;
  /** A field's length in bytes: 0 if it is empty or absent. */
  fieldLength(index: number): number;
  /** The code of a field's one character, such as a status `A` or `V`. */
  character(index: number): number | FieldError;
  /** A field as a number, with or without a sign and a fraction. */
  decimal(index: number): number | FieldError;
  /** A field as a whole number. */
  integer(index: number): number | FieldError;
  /** A field of hex digits, in either case. */
  hex(index: number): number | FieldError;
  /** A `dddmm.mmmm` field and the hemisphere that follows it, in degrees. South and west are negative. */
  coordinate(index: number): number | FieldError;
  /** An `hhmmss.sss` field, in whole milliseconds since midnight. */
  time(index: number): number | FieldError;
  /**
   * A `ddmmyy` field from 1980 to 2079, or ZDA's three fields of day, month and year. It gives that day's start in
   * milliseconds since 1970, so that adding `time` gives what a `Date` takes.
   */
  date(index: number): number | FieldError;
}

/**
 * Reads NMEA 0183 sentences that have a correct checksum, and passes over whatever lies between them.
 *
 * The frame is what lies between `$` or `!` and `*`. Field 0 is the address, such as `GPGGA`. Fields can be
 * read for as long as `frame` is valid.
 */
export class NmeaReader extends FrameReader {
  /** @internal */
  declare types: Uint8Array;
  /** @internal */
  readonly checksumOptional: boolean;
  /** @internal */
  readonly emptyField: FieldError = EmptyField;
  /** @internal */
  readonly badField: FieldError = BadField;

  constructor(source: BufRead, options: NmeaReaderOptions = {}) {
    super(source, options.maxLength ?? DEFAULT_MAX_LENGTH, scanNmea);
    this.checksumOptional = options.checksum === "optional";
    if (!this.checksumOptional && (options.checksum ?? "required") !== "required")
      throw new Error('checksum must be "required" or "optional"');
    prepareNmea(this, options.types ? listOf(options.types) : "");
  }

  /** Whether the sentence began with `!`, as those of AIS do. */
  get encapsulated(): boolean {
    return (this.phase & ENCAPSULATED) !== 0;
  }

  /** @internal */
  protected override finish(): number {
    const step = this.phase & STEP;
    this.phase = 0;
    return step > ADDRESS ? MALFORMED : MORE;
  }
}

useAsMethods(NmeaReader.prototype, {
  openGate: openNmeaGate,
  isType: nmeaIsType,
  fieldOffset: nmeaFieldOffset,
  fieldLength: nmeaFieldLength,
  character: nmeaCharacter,
  decimal: nmeaDecimal,
  integer: nmeaInteger,
  hex: nmeaHex,
  coordinate: nmeaCoordinate,
  time: nmeaTime,
  date: nmeaDate,
});
