import { type ByteOrder, isLittleEndian } from "./byte-order.js";
import { checkInteger } from "../check.js";
import type { ReadErrorOf } from "../traits/error-of.js";
import { defineError, type IoError } from "../errors/error.js";
import { readExact, type ReadExactError } from "../transfer/exact.js";
import { MAX_EXACT } from "../limits.js";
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

/** Throws unless a float can have `size` bytes. */
export function checkFloatSize(size: number): void {
  if (size !== 4 && size !== 8) throw new Error("a float's size must be 4 or 8, not " + size);
}

/** Reads integers and floats. It buffers nothing, and on a ring-backed source `WouldBlock` consumes nothing. */
export class BinaryReader<S extends Read = AtomicRead> {
  private readonly source: AtomicRead;
  private readonly byteOrder: ByteOrder;
  private readonly bytes: Uint8Array = new Uint8Array(8);
  private readonly view: DataView = new DataView(this.bytes.buffer);

  constructor(source: WholeSource<S>, options: BinaryOptions = {}) {
    this.source = source as Read as AtomicRead;
    isLittleEndian((this.byteOrder = options.byteOrder ?? "big"));
  }

  /** Reads an unsigned integer of 1 to 8 bytes. One of 2^53 or more is consumed, and gives kind `InvalidData`. */
  readUint(size: number, byteOrder: ByteOrder = this.byteOrder): number | BinaryReadError<S> {
    return this.readInteger(size, isLittleEndian(byteOrder), false);
  }

  /** Reads a two's-complement integer of 1 to 8 bytes, with the same limit on its magnitude. */
  readInt(size: number, byteOrder: ByteOrder = this.byteOrder): number | BinaryReadError<S> {
    return this.readInteger(size, isLittleEndian(byteOrder), true);
  }

  /** Reads an IEEE 754 float of 4 or 8 bytes. */
  readFloat(
    size: 4 | 8,
    byteOrder: ByteOrder = this.byteOrder,
  ): number | ReadExactError<ReadErrorOf<S>> | InvalidInput {
    checkFloatSize(size);
    const littleEndian = isLittleEndian(byteOrder);
    const count = readExact(this.source, this.bytes, 0, size);
    if (typeof count !== "number") return count as ReadErrorOf<S>;
    return size === 4 ? this.view.getFloat32(0, littleEndian) : this.view.getFloat64(0, littleEndian);
  }

  private readInteger(size: number, littleEndian: boolean, signed: boolean): number | BinaryReadError<S> {
    checkInteger("size", size, 1, 8);
    const bytes = this.bytes;
    const count = readExact(this.source, bytes, 0, size);
    if (typeof count !== "number") return count as ReadErrorOf<S>;
    // A negative value is summed as its complement, which stays exact where the raw bits would not.
    const invert = signed && bytes[littleEndian ? size - 1 : 0] > 0x7f ? 0xff : 0;
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + (bytes[littleEndian ? size - 1 - i : i] ^ invert);
    if (invert) value++;
    return value > MAX_EXACT ? TooLarge : invert ? -value : value;
  }
}
