import { copyBytes, findByte, xorBytes } from "#kernels";
import { BANG, COMMA, DOLLAR, SPACE, STAR, TILDE } from "../../kernels/ascii.js";
import { checkInteger } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { writeHex, writeInteger } from "../io/text/format.js";
import { MAX_EXACT } from "../io/limits.js";
import { SliceWriter } from "../io/adapters/slice-writer.js";
import { writeText } from "../io/text/text.js";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { FrameWriter, PayloadTooLong, Unframeable } from "./frame-writer.js";

/** `$`, then `*`, two digits, CR and LF. */
const OVERHEAD = 6;

/** How to set up an `NmeaWriter`. */
export interface NmeaWriterOptions {
  /** The most bytes between `$` and `*`. 255 by default; the standard allows 76. */
  readonly maxLength?: number;
  /** Begins sentences with `!`, as AIS does. */
  readonly encapsulated?: boolean;
}

function powerOfTen(decimals: number): number {
  checkInteger("decimals", decimals, 0, 9);
  let scale = 1;
  while (decimals--) scale *= 10;
  return scale;
}

/**
 * Writes NMEA 0183 sentences with their checksum and CRLF.
 *
 * Give `writeFrame` what lies between `$` and `*`, or build that without strings: `begin`, a call for each field,
 * then `end`. A value that cannot be written is remembered, and `end` returns its error and writes nothing.
 */
export class NmeaWriter<S extends Write = Write> extends FrameWriter {
  private readonly fields: SliceWriter;
  private readonly trailer: SliceWriter;
  private fault: IoError | undefined = undefined;

  constructor(sink: WholeSink<S>, options: NmeaWriterOptions = {}) {
    super(sink, options.maxLength ?? 255, OVERHEAD);
    this.encoded[0] = options.encapsulated ? BANG : DOLLAR;
    this.fields = new SliceWriter(new Uint8Array(this.maxLength));
    this.trailer = new SliceWriter(this.encoded);
  }

  /** Starts a sentence with its address, such as `"GPGGA"`. */
  begin(address: string): this {
    this.fields.clear();
    this.fault = undefined;
    return this.putText(address);
  }

  /** Adds an empty field. */
  empty(): this {
    return this.note(writeText(this.fields, ","));
  }

  /** Adds a field of printable ASCII, without `,`, `*`, `$` or `!`. */
  text(value: string): this {
    return this.empty().putText(value);
  }

  /** Adds a number, rounded to `decimals` places (0 to 9). Zeros pad its whole part to `width` digits. */
  decimal(value: number, decimals: number, width: number = 1): this {
    const scale = powerOfTen(decimals);
    return this.putScaled(value < 0, Math.round(Math.abs(value) * scale), scale, decimals, width);
  }

  /** Adds a number, rounded to a whole one. Zeros pad it to `width` digits. */
  integer(value: number, width?: number): this {
    return this.decimal(value, 0, width);
  }

  /** Adds two fields, `ddmm.mmmmm` and `N` or `S`. The minutes get `decimals` places, 5 by default. */
  latitude(degrees: number, decimals: number = 5): this {
    return this.putAngle(degrees, 90, decimals, 4).text(degrees < 0 ? "S" : "N");
  }

  /** Adds two fields, `dddmm.mmmmm` and `E` or `W`. The minutes get `decimals` places, 5 by default. */
  longitude(degrees: number, decimals: number = 5): this {
    return this.putAngle(degrees, 180, decimals, 5).text(degrees < 0 ? "W" : "E");
  }

  /** Writes the sentence as `writeFrame` does. After `WouldBlock`, call it again. */
  end(): number | IoError {
    return this.fault || this.writeFrame(this.fields.buffer, 0, this.fields.length);
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    if (!length) return -1;
    for (let at = offset; at < offset + length; at++) {
      const byte = buf[at];
      if (byte < SPACE || byte > TILDE || byte === BANG || byte === DOLLAR || byte === STAR) return -1;
    }
    copyBytes(this.encoded, 1, buf, offset, length);
    this.encoded[1 + length] = STAR;
    this.trailer.reset(this.encoded, 2 + length);
    writeHex(this.trailer, xorBytes(buf, offset, length), 2, true);
    writeText(this.trailer, "\r\n");
    return length + OVERHEAD;
  }

  private putText(value: string): this {
    const fields = this.fields;
    const start = fields.length;
    this.note(writeText(fields, value));
    return findByte(fields.buffer, start, fields.length - start, COMMA) < 0 ? this : this.fail(Unframeable);
  }

  private putAngle(degrees: number, limit: number, decimals: number, width: number): this {
    const scale = powerOfTen(decimals);
    if (Math.abs(degrees) > limit) return this.fail(Unframeable);
    // Rounding comes first, so that 59.999999 minutes carry into the degrees.
    const minutes = Math.round(Math.abs(degrees) * 60 * scale);
    const withinDegree = minutes % (60 * scale);
    return this.putScaled(
      false,
      ((minutes - withinDegree) / 60) * 100 + withinDegree,
      scale,
      decimals,
      width,
    );
  }

  private putScaled(negative: boolean, scaled: number, scale: number, decimals: number, width: number): this {
    if (!(scaled <= MAX_EXACT)) return this.fail(Unframeable);
    const fraction = scaled % scale;
    this.note(writeText(this.fields, negative && scaled ? ",-" : ","));
    this.note(writeInteger(this.fields, (scaled - fraction) / scale, width));
    if (!decimals) return this;
    this.note(writeText(this.fields, "."));
    return this.note(writeInteger(this.fields, fraction, decimals));
  }

  private note(written: number | IoError): this {
    return typeof written === "number" ? this : this.fail(PayloadTooLong);
  }

  private fail(error: IoError): this {
    this.fault = this.fault || error;
    return this;
  }
}
