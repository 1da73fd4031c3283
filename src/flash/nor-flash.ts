import { checkInteger } from "../io/check.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { MAX_EXACT } from "../io/limits.js";

/**
 * Flash that erases to 0xFF in blocks, and whose programming only clears bits.
 *
 * A range outside the flash gives `OutOfBounds` and a misaligned one `Misaligned`; neither changes anything.
 * While an erase runs, `read`, `program` and `startErase` give `WouldBlock`.
 */
export interface NorFlash {
  /** The capacity in bytes. */
  readonly size: number;
  /** `program` takes addresses and lengths that are multiples of this. */
  readonly writeSize: number;
  /** `startErase` takes addresses and lengths that are multiples of this. */
  readonly eraseSize: number;
  /** Fills the whole range from any `address`, and returns its length. */
  read(address: number, buf: Uint8Array, offset?: number, length?: number): number | IoError;
  /** Programs the whole range at `address`, and returns its length once it is stored. */
  program(address: number, buf: Uint8Array, offset?: number, length?: number): number | IoError;
  /** Begins to erase `length` bytes at `address`. Call `poll` until it stops giving `WouldBlock`. */
  startErase(address: number, length: number): undefined | IoError;
  /** Carries an erase forward: `WouldBlock` while it runs, `undefined` when idle, or the error that ended it. */
  poll(): undefined | IoError;
}

/** The range does not lie within the flash. */
export const OutOfBounds: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the range lies outside the flash",
);

/** The address or length is not a multiple of the write or erase size. */
export const Misaligned: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the address or length is not a multiple of the flash's write or erase size",
);

/** The bounds and alignment rule of every `NorFlash`. A negative or fractional number throws. */
export function checkFlashRange(
  size: number,
  alignment: number,
  address: number,
  length: number,
): undefined | IoError<"InvalidInput"> {
  checkInteger("address", address, 0, MAX_EXACT);
  checkInteger("length", length, 0, MAX_EXACT);
  if (address + length > size) return OutOfBounds;
  return address % alignment || length % alignment ? Misaligned : undefined;
}
