import { checkInteger } from "../../io/check.js";

/** One of a chip's erase commands. */
export interface EraseType {
  /** The bytes that it erases: a power of two. */
  readonly size: number;
  /** Its opcode with 3-byte addresses. */
  readonly opcode: number;
}

/** A chip's layout. */
export interface FlashGeometry {
  /** The capacity in bytes. */
  readonly size: number;
  /** One program command stays within a page of this many bytes. */
  readonly pageSize: number;
  /** Smallest first. */
  readonly eraseTypes: EraseType[];
}

/** How many erase types SFDP can list. */
export const MAX_ERASE_TYPES = 4;
/** What 4-byte addresses reach. */
export const MAX_CHIP_SIZE = 0x100000000;
export const MAX_PAGE_SIZE = 4096;

/** Throws unless `value` is a power of two from `min` to `max`. */
export function checkPowerOfTwo(name: string, value: number, min: number, max: number): void {
  checkInteger(name, value, min, max);
  if (value & (value - 1)) throw new Error(name + " must be a power of two, not " + value);
}

/** A geometry in fixed storage, so that opening a chip allocates nothing. */
export class ChipLayout {
  size: number = 0;
  pageSize: number = 0;
  /** By SFDP's numbering, in any order. A size of 0 is an unused entry. */
  readonly eraseSizes: Uint32Array = new Uint32Array(MAX_ERASE_TYPES);
  readonly eraseOpcodes: Uint8Array = new Uint8Array(MAX_ERASE_TYPES);

  /** Starts over, with no erase types. */
  reset(size: number, pageSize: number): void {
    this.size = size;
    this.pageSize = pageSize;
    this.eraseSizes.fill(0);
  }

  copyFrom(other: ChipLayout): void {
    this.reset(other.size, other.pageSize);
    for (let type = 0; type < MAX_ERASE_TYPES; type++)
      this.setErase(type, other.eraseSizes[type], other.eraseOpcodes[type]);
  }

  setErase(type: number, size: number, opcode: number): void {
    this.eraseSizes[type] = size;
    this.eraseOpcodes[type] = opcode;
  }

  /** 0 if there is no erase type. */
  smallestErase(): number {
    let smallest = 0;
    for (let type = 0; type < MAX_ERASE_TYPES; type++) {
      const size = this.eraseSizes[type];
      if (size && (!smallest || size < smallest)) smallest = size;
    }
    return smallest;
  }

  /** The type that erases most at `address` without passing `length`, or -1. */
  largestErase(address: number, length: number): number {
    let best = -1;
    for (let type = 0; type < MAX_ERASE_TYPES; type++) {
      const size = this.eraseSizes[type];
      if (size && size <= length && address % size === 0 && (best < 0 || size > this.eraseSizes[best]))
        best = type;
    }
    return best;
  }

  /** @allocates */
  toGeometry(): FlashGeometry {
    const eraseTypes: EraseType[] = [];
    for (let type = 0; type < MAX_ERASE_TYPES; type++) {
      const size = this.eraseSizes[type];
      if (!size) continue;
      let at = 0;
      while (at < eraseTypes.length && eraseTypes[at].size <= size) at++;
      eraseTypes.splice(at, 0, { size, opcode: this.eraseOpcodes[type] });
    }
    return { size: this.size, pageSize: this.pageSize, eraseTypes };
  }
}
