import { binaryReaderFronts, checkFloatSize, getInt, getUint, readWindow, withFronts } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { BIG_ENDIAN, type ByteOrder, isLittleEndian, LITTLE_ENDIAN } from "./byte-order.js";
import { checkInteger } from "../check.js";
import type { ReadErrorOf } from "../traits/error-of.js";
import { defineError, type IoError } from "../errors/error.js";
import { readExact, type ReadExactError } from "../transfer/exact.js";
import type { InvalidInput } from "../errors/stream-errors.js";
import type { AtomicRead, Read } from "../traits/traits.js";
import type { WholeSource } from "../traits/whole.js";

const TooLarge = defineError("InvalidData", "the integer needs more than 53 bits");

/** What a `BinaryReader` can return in place of a number. */
export type BinaryReadError<S> = ReadExactError<ReadErrorOf<S>> | InvalidInput | IoError<"InvalidData">;

/** How to set up a `BinaryReader` or `BinaryWriter`. */
export interface BinaryOptions {
  /** The byte order of calls that name none. "big" by default. */
  readonly byteOrder?: ByteOrder;
}

/** Reads integers and floats. It buffers nothing, and on a ring-backed source `WouldBlock` consumes nothing. */
export class BinaryReader<S extends Read = AtomicRead> {
  private readonly source: AtomicRead;
  /** For the kernels, as is the next. @internal */
  readonly isWindow: boolean;
  /** @internal */
  readonly littleEndian: boolean;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(source: WholeSource<S>, options: BinaryOptions = {}) {
    this.source = source as Read as AtomicRead;
    this.isWindow = source.read === readWindow;
    this.littleEndian = isLittleEndian(options.byteOrder ?? BIG_ENDIAN);
    this.bytes = new Uint8Array(8);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Reads an unsigned integer of 1 to 8 bytes. One of 2^53 or more is consumed, and gives kind `InvalidData`. */
  readUint(
    size: number,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | BinaryReadError<S> {
    return this.readInteger(size, byteOrder, getUint);
  }

  /** Reads a two's-complement integer of 1 to 8 bytes, with the same limit on its magnitude. */
  readInt(
    size: number,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | BinaryReadError<S> {
    return this.readInteger(size, byteOrder, getInt);
  }

  /** Reads an IEEE 754 float of 4 or 8 bytes. */
  readFloat(
    size: 4 | 8,
    byteOrder: ByteOrder = this.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
  ): number | ReadExactError<ReadErrorOf<S>> | InvalidInput {
    checkFloatSize(size);
    const littleEndian = isLittleEndian(byteOrder);
    const count = readExact(this.source, this.bytes, 0, size);
    if (typeof count !== "number") return count as ReadErrorOf<S>;
    return size === 4 ? this.view.getFloat32(0, littleEndian) : this.view.getFloat64(0, littleEndian);
  }

  private readInteger(size: number, byteOrder: ByteOrder, get: typeof getUint): number | BinaryReadError<S> {
    checkInteger("size", size, 1, 8);
    isLittleEndian(byteOrder);
    const count = readExact(this.source, this.bytes, 0, size);
    if (typeof count !== "number") return count as ReadErrorOf<S>;
    const value = get(this.bytes, 0, size, byteOrder);
    return size > 6 && isNaN(value) ? TooLarge : value;
  }
}

useAsMethods(BinaryReader.prototype, withFronts(BinaryReader.prototype, binaryReaderFronts));
