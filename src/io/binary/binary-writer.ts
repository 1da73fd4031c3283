import { binaryWriterFronts, checkFloatSize, setInt, setUint, withFronts, writeWindow } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import type { BinaryOptions } from "./binary-reader.js";
import { BIG_ENDIAN, type ByteOrder, isLittleEndian, LITTLE_ENDIAN } from "./byte-order.js";
import { writeAll } from "../transfer/exact.js";
import type { AtomicWrite, Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";

/** Writes integers and floats, and returns their size. On a ring-backed sink each is all or nothing. */
export class BinaryWriter<S extends Write = AtomicWrite> {
  private readonly sink: AtomicWrite;
  /** For the kernels, as is the next. @internal */
  readonly isWindow: boolean;
  /** @internal */
  readonly littleEndian: boolean;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(sink: WholeSink<S>, options: BinaryOptions = {}) {
    this.sink = sink as Write as AtomicWrite;
    this.isWindow = sink.write === writeWindow;
    this.littleEndian = isLittleEndian(options.byteOrder ?? BIG_ENDIAN);
    this.bytes = new Uint8Array(8);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Writes an unsigned integer in 1 to 8 bytes. One that does not fit, or needs more than 53 bits, throws. */
  writeUint(
    value: number,
    size: number,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | WriteError<S> {
    return writeAll(this.sink, this.bytes, 0, setUint(this.bytes, 0, value, size, byteOrder)) as
      number | WriteError<S>;
  }

  /** Writes a two's-complement integer in 1 to 8 bytes, with the same limits. */
  writeInt(
    value: number,
    size: number,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | WriteError<S> {
    return writeAll(this.sink, this.bytes, 0, setInt(this.bytes, 0, value, size, byteOrder)) as
      number | WriteError<S>;
  }

  /** Writes an IEEE 754 float in 4 or 8 bytes. */
  writeFloat(
    value: number,
    size: 4 | 8,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | WriteError<S> {
    checkFloatSize(size);
    const littleEndian = isLittleEndian(byteOrder);
    if (typeof value !== "number") throw new Error("value must be a number, not " + value);
    if (size === 4) this.view.setFloat32(0, value, littleEndian);
    else this.view.setFloat64(0, value, littleEndian);
    return writeAll(this.sink, this.bytes, 0, size) as number | WriteError<S>;
  }
}

useAsMethods(BinaryWriter.prototype, withFronts(BinaryWriter.prototype, binaryWriterFronts));
