import { checkRange } from "#kernels";
import { checkFlashRange, type NorFlash } from "../../src/flash/nor-flash.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError, type IoError } from "../../src/io/errors/error.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";
import { viewOf } from "../../kernels/espruino/view.js";

/** `Flash.read` makes a new array, and `Flash.write` may copy to the C stack, so both go in pieces. */
const CHUNK = 256;

const FlashFailed = defineError("Other", "the internal flash failed: it may be protected or worn out");

interface Area {
  readonly addr: number;
  readonly length: number;
}

/** The part of the flash to use: whole pages of one size, within an area of `require("Flash").getFree()`. */
export interface EspruinoFlashOptions {
  readonly address: number;
  readonly size: number;
}

// The STM32F2 and F4, which alone have pages of 16 KB or more at this address (RM0090, "Embedded Flash memory").
const STM32_FLASH = 0x08000000;
const SMALL_SECTOR = 0x4000;
const LARGE_SECTOR = 0x20000;
const SECTORS = 12;
const OPTION_CONTROL = 0x40023c14;
/** From this bit of that register on, a 0 protects a sector. */
const FIRST_PROTECTION_BIT = 16;

/** Whether `address` lies in a protected sector of such a chip, where Espruino would try a write for ever. */
function isProtected(address: number): boolean {
  const offset = address - STM32_FLASH;
  // Four small sectors and one of 64 KB come before the large ones.
  const sector = Math.floor(offset < 4 * SMALL_SECTOR ? offset / SMALL_SECTOR : 4 + offset / LARGE_SECTOR);
  if (offset < 0 || sector >= SECTORS) return false;
  return !(peek32(OPTION_CONTROL) & (1 << (FIRST_PROTECTION_BIT + sector)));
}

/** Whether `stored` has a 0 wherever `wanted` has. Bits that were cleared earlier stay so. */
function isProgrammed(stored: Uint8Array, wanted: Uint8Array): boolean {
  return E.toString(stored) === E.toString(wanted) || stored.every((byte, i) => !(byte & ~wanted[i]));
}

/**
 * Part of the board's own flash, with addresses from 0. Espruino does not report a failed write or erase, so each
 * is read back. `poll` erases one page a call, and blocks while it does.
 */
export class EspruinoFlash implements NorFlash {
  readonly size: number;
  readonly writeSize: number = 4;
  readonly eraseSize: number;
  // A bundler would try to resolve a bare `require`.
  private readonly flash: typeof Flash = global.require("Flash");
  private readonly base: number;
  /** The part of an erase that is still to do. */
  private eraseAt: number = 0;
  private eraseEnd: number = 0;

  /** Throws if the range is not free, so that a wrong address cannot erase the firmware. */
  constructor(options: EspruinoFlashOptions) {
    const { address, size } = options;
    checkInteger("address", address, 0, 0x7fffffff);
    checkInteger("size", size, 1, MAX_SIZE);
    const free: Area[] = this.flash.getFree();
    if (!free.some((area) => address >= area.addr && address + size <= area.addr + area.length))
      throw new Error("the range must lie within a free area of the flash: " + JSON.stringify(free));
    const first: Area = this.flash.getPage(address);
    const last: Area = this.flash.getPage(address + size - 1);
    if (first.addr !== address || last.addr + last.length !== address + size || last.length !== first.length)
      throw new Error("the range must be whole pages of " + first.length + " bytes");
    this.base = address;
    this.size = size;
    this.eraseSize = first.length;
  }

  read(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    const refusal = this.refuse(1, address, length);
    if (refusal) return refusal;
    try {
      for (let done = 0; done < length; done += CHUNK)
        buf.set(this.flash.read(Math.min(CHUNK, length - done), this.base + address + done), offset + done);
    } catch {
      return FlashFailed;
    }
    return length;
  }

  program(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    const refusal = this.refuse(this.writeSize, address, length);
    if (refusal) return refusal;
    try {
      for (let done = 0; done < length; done += CHUNK) {
        const bytes = viewOf(buf, offset + done, Math.min(CHUNK, length - done));
        const at = this.base + address + done;
        if (this.eraseSize >= SMALL_SECTOR && (isProtected(at) || isProtected(at + bytes.length - 1)))
          return FlashFailed;
        this.flash.write(bytes, at);
        if (!isProgrammed(this.flash.read(bytes.length, at), bytes)) return FlashFailed;
      }
    } catch {
      return FlashFailed;
    }
    return length;
  }

  startErase(address: number, length: number): undefined | IoError {
    const refusal = this.refuse(this.eraseSize, address, length);
    if (refusal) return refusal;
    this.eraseAt = address;
    this.eraseEnd = address + length;
    return undefined;
  }

  poll(): undefined | IoError {
    if (this.eraseAt === this.eraseEnd) return undefined;
    // `erasePage` refuses a whole number that is stored as a float.
    if (!this.erasePage((this.base + this.eraseAt) | 0)) {
      this.eraseAt = this.eraseEnd;
      return FlashFailed;
    }
    this.eraseAt += this.eraseSize;
    return this.eraseAt < this.eraseEnd ? WouldBlock : undefined;
  }

  private refuse(alignment: number, address: number, length: number): undefined | IoError {
    return (
      checkFlashRange(this.size, alignment, address, length) ||
      (this.eraseAt < this.eraseEnd ? WouldBlock : undefined)
    );
  }

  private erasePage(page: number): boolean {
    try {
      this.flash.erasePage(page);
      for (let done = 0; done < this.eraseSize; done += CHUNK)
        if (E.sum(this.flash.read(CHUNK, page + done)) !== CHUNK * 0xff) return false;
    } catch {
      return false;
    }
    return true;
  }
}
