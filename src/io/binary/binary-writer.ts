import { type BinaryOptions, checkFloatSize } from "./binary-reader.js";
import { type ByteOrder, isLittleEndian } from "./byte-order.js";
import { checkInteger } from "../check.js";
import { writeAll } from "../transfer/exact.js";
import { MAX_EXACT } from "../limits.js";
import type { AtomicWrite, Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";

/** How many values `size` bytes can hold. */
function valuesIn(size: number): number {
  checkInteger("size", size, 1, 8);
  let values = 1;
  while (size--) values *= 256;
  return values;
}

/** Writes integers and floats, and returns their size. On a ring-backed sink each is all or nothing. */
export class BinaryWriter<S extends Write = AtomicWrite> {
  private readonly sink: AtomicWrite;
  private readonly byteOrder: ByteOrder;
  private readonly bytes: Uint8Array = new Uint8Array(8);
  private readonly view: DataView = new DataView(this.bytes.buffer);

  constructor(sink: WholeSink<S>, options: BinaryOptions = {}) {
    this.sink = sink as Write as AtomicWrite;
    isLittleEndian((this.byteOrder = options.byteOrder ?? "big"));
  }

  /** Writes an unsigned integer in 1 to 8 bytes. One that does not fit, or needs more than 53 bits, throws. */
  writeUint(value: number, size: number, byteOrder: ByteOrder = this.byteOrder): number | WriteError<S> {
    checkInteger("value", value, 0, Math.min(valuesIn(size) - 1, MAX_EXACT));
    return this.writeInteger(value, size, isLittleEndian(byteOrder));
  }

  /** Writes a two's-complement integer in 1 to 8 bytes, with the same limits. */
  writeInt(value: number, size: number, byteOrder: ByteOrder = this.byteOrder): number | WriteError<S> {
    const half = valuesIn(size) / 2;
    checkInteger("value", value, -Math.min(half, MAX_EXACT), Math.min(half - 1, MAX_EXACT));
    return this.writeInteger(value, size, isLittleEndian(byteOrder));
  }

  /** Writes an IEEE 754 float in 4 or 8 bytes. */
  writeFloat(value: number, size: 4 | 8, byteOrder: ByteOrder = this.byteOrder): number | WriteError<S> {
    checkFloatSize(size);
    const littleEndian = isLittleEndian(byteOrder);
    if (typeof value !== "number") throw new Error("value must be a number, not " + value);
    if (size === 4) this.view.setFloat32(0, value, littleEndian);
    else this.view.setFloat64(0, value, littleEndian);
    return writeAll(this.sink, this.bytes, 0, size) as number | WriteError<S>;
  }

  private writeInteger(value: number, size: number, littleEndian: boolean): number | WriteError<S> {
    const invert = value < 0 ? 0xff : 0;
    let rest = value < 0 ? -value - 1 : value;
    for (let i = 0; i < size; i++) {
      this.bytes[littleEndian ? i : size - 1 - i] = (rest % 256) ^ invert;
      rest = Math.floor(rest / 256);
    }
    return writeAll(this.sink, this.bytes, 0, size) as number | WriteError<S>;
  }
}
