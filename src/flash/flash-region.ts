import { checkRange, flashRegionProgramFront, flashRegionReadFront, inFront } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { MAX_CHIP_SIZE } from "./chip/geometry.js";
import { checkFlashRange, type NorFlash } from "./nor-flash.js";

/** Which part of a flash a `FlashRegion` covers. Both numbers are multiples of the erase size. */
export interface FlashRegionOptions {
  /** Where the region begins. */
  readonly address: number;
  /** Its length in bytes. By default it reaches the end of the flash. */
  readonly size?: number;
}

/**
 * Part of a `NorFlash`, as a `NorFlash` whose addresses start at 0. Regions of one chip share its one erase: all
 * give `WouldBlock` while it runs, and its outcome goes to the one that polls.
 */
export class FlashRegion implements NorFlash {
  /** The size, once the region is known to fit. The fronts pass ranges within it straight on. @internal */
  reach: number = 0;
  private readonly flash: NorFlash;
  private readonly address: number;
  readonly writeSize: number;
  private readonly chosenSize: number | undefined;

  /** A region that does not fit throws. If the chip is not open yet, every later call gives that error instead. */
  constructor(flash: NorFlash, options: FlashRegionOptions) {
    checkInteger("address", options.address, 0, MAX_CHIP_SIZE);
    if (options.size !== undefined) checkInteger("size", options.size, 1, MAX_CHIP_SIZE);
    this.flash = flash;
    this.address = options.address;
    this.chosenSize = options.size;
    this.writeSize = flash.writeSize;
    const error = this.checkPlace();
    if (error) throw new Error("the region does not fit: " + error.message);
  }

  get size(): number {
    return this.chosenSize ?? Math.max(0, this.flash.size - this.address);
  }

  get eraseSize(): number {
    return this.flash.eraseSize;
  }

  read(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return this.check(1, address, length) || this.flash.read(this.address + address, buf, offset, length);
  }

  program(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return (
      this.check(this.writeSize, address, length) ||
      this.flash.program(this.address + address, buf, offset, length)
    );
  }

  startErase(address: number, length: number): undefined | IoError {
    return (
      this.check(this.eraseSize, address, length) || this.flash.startErase(this.address + address, length)
    );
  }

  poll(): undefined | IoError {
    return this.flash.poll();
  }

  private checkPlace(): undefined | IoError {
    const flash = this.flash;
    if (!flash.size) return undefined;
    const error = checkFlashRange(flash.size, flash.eraseSize, this.address, this.size);
    this.reach = error ? 0 : Math.min(this.size, MAX_SIZE);
    return error;
  }

  private check(alignment: number, address: number, length: number): undefined | IoError {
    const error = checkFlashRange(this.size, alignment, address, length);
    // A chip that is not open has no size, and says so itself.
    return this.flash.size ? this.checkPlace() || error : undefined;
  }
}

useAsMethods(FlashRegion.prototype, {
  read: inFront(flashRegionReadFront, FlashRegion.prototype.read),
  program: inFront(flashRegionProgramFront, FlashRegion.prototype.program),
});
