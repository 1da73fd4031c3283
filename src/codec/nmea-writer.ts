import {
  draftBegin,
  draftDecimal,
  draftEmpty,
  draftInteger,
  draftLatitude,
  draftLongitude,
  draftText,
  encodeNmea,
} from "#kernels";
import { BANG, DOLLAR } from "../../kernels/ascii.js";
import { TOO_LONG, useAsMethods } from "../../kernels/contract.js";
import { NMEA_OVERHEAD } from "../../kernels/portable/encoders.js";
import type { IoError } from "../io/errors/error.js";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { FrameWriter, PayloadTooLong, Unframeable } from "./frame-writer.js";

/** How to set up an `NmeaWriter`. */
export interface NmeaWriterOptions {
  /** The most bytes between `$` and `*`. 255 by default; the standard allows 76. */
  readonly maxLength?: number;
  /** Begins sentences with `!`, as AIS does. */
  readonly encapsulated?: boolean;
}

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the class's parameter
export interface NmeaWriter<S extends Write = Write> {
  /** Starts a sentence with its address, such as `"GPGGA"`. */
  begin(address: string): this;
  /** Adds an empty field. */
  empty(): this;
  /** Adds a field of printable ASCII, without `,`, `*`, `$` or `!`. */
  text(value: string): this;
  /** Adds a number, rounded to `decimals` places (0 to 9). Zeros pad its whole part to `width` digits. */
  decimal(value: number, decimals: number, width?: number): this;
  /** Adds a number, rounded to a whole one. Zeros pad it to `width` digits. */
  integer(value: number, width?: number): this;
  /** Adds two fields, `ddmm.mmmmm` and `N` or `S`. The minutes get `decimals` places, 5 by default. */
  latitude(degrees: number, decimals?: number): this;
  /** Adds two fields, `dddmm.mmmmm` and `E` or `W`. The minutes get `decimals` places, 5 by default. */
  longitude(degrees: number, decimals?: number): this;
}

/**
 * Writes NMEA 0183 sentences with their checksum and CRLF.
 *
 * Give `writeFrame` what lies between `$` and `*`, or build that without strings: `begin`, a call for each field,
 * then `end`. A value that cannot be written is remembered, and `end` returns its error and writes nothing.
 */
export class NmeaWriter<S extends Write = Write> extends FrameWriter {
  /** @internal */
  filled: number = 0;
  /** @internal */
  fault: number = 0;
  /** @internal */
  readonly fields: Uint8Array;

  constructor(sink: WholeSink<S>, options: NmeaWriterOptions = {}) {
    super(sink, options.maxLength ?? 255, NMEA_OVERHEAD, encodeNmea);
    this.encoded[0] = options.encapsulated ? BANG : DOLLAR;
    this.fields = new Uint8Array(this.maxLength);
  }

  /** Writes the sentence as `writeFrame` does. After `WouldBlock`, call it again. */
  end(): number | IoError {
    if (this.fault) return this.fault === TOO_LONG ? PayloadTooLong : Unframeable;
    return this.writeFrame(this.fields, 0, this.filled);
  }
}

useAsMethods(NmeaWriter.prototype, {
  begin: draftBegin,
  empty: draftEmpty,
  text: draftText,
  decimal: draftDecimal,
  integer: draftInteger,
  latitude: draftLatitude,
  longitude: draftLongitude,
});
