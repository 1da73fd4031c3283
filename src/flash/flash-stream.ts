import { checkRange, copyBytes, flashStreamReadFront, flashStreamWriteFront, inFront } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import type { IoError } from "../io/errors/error.js";
import { type Seek, type SeekFrom, seekTarget } from "../io/traits/seek.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import type { Read, Write } from "../io/traits/traits.js";
import type { NorFlash } from "./nor-flash.js";

/** Programming blocks, so one `write` does about a page of it. */
const WRITE_STEP = 256;
const NONE = -1;

/** How to set up a `FlashStream`. */
export interface FlashStreamOptions {
  /** Erases each block when a write reaches its first byte, and gives `WouldBlock` meanwhile. Off by default. */
  readonly autoErase?: boolean;
}

/**
 * A `NorFlash` or `FlashRegion` as a stream of bytes. Writing only clears bits, so erase first or use `autoErase`.
 * Bytes that do not fill a write unit are held back until `flush`, `seek` or `read`, which pad the unit with 0xFF.
 */
export class FlashStream implements Read, Write, Seek {
  private at: number = 0;
  /** Up to where the fronts may read and program with no more ado, or 0. @internal */
  readEnd: number = 0;
  /** @internal */
  writeEnd: number = 0;
  private readonly flash: NorFlash;
  private readonly writeSize: number;
  private readonly autoErases: boolean;
  private readonly unit: Uint8Array;
  /** The address of the bytes that are held in `unit`. */
  private heldAt: number = NONE;
  /** The block that `autoErase` erased, or is erasing, and that has not been written since. */
  private erasedAt: number = NONE;

  constructor(flash: NorFlash, options: FlashStreamOptions = {}) {
    this.flash = flash;
    this.writeSize = flash.writeSize;
    this.autoErases = !!options.autoErase;
    this.unit = new Uint8Array(flash.writeSize);
  }

  /** The address of the next byte. */
  get position(): number {
    return this.at;
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    // Even at the end the flash is asked, so that a chip that is not open does not pass for an empty one.
    const from = Math.min(this.at, this.flash.size);
    const count =
      this.flush() ||
      this.poll() ||
      this.flash.read(from, buf, offset, Math.min(length, this.flash.size - from));
    if (typeof count !== "number") return count;
    this.at += count;
    // A read may end within a write unit.
    this.writeEnd = 0;
    this.readEnd = this.flash.size;
    return count;
  }

  /** Takes about 256 bytes at most. At the end of the flash it gives `WriteZero`. */
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const flash = this.flash;
    const unitSize = this.writeSize;
    const inUnit = this.at % unitSize;
    const error = (inUnit ? undefined : this.flush()) || this.poll() || this.checkRoom() || this.eraseAhead();
    if (error) return error;
    const blockEnd = this.at - (this.at % flash.eraseSize) + flash.eraseSize;
    const most = Math.min(length, Math.max(WRITE_STEP, unitSize), blockEnd - this.at);
    const count =
      inUnit || most < unitSize
        ? this.hold(buf, offset, Math.min(length, unitSize - inUnit))
        : flash.program(this.at, buf, offset, most - (most % unitSize));
    this.erasedAt = NONE;
    if (typeof count === "number") this.at += count;
    this.readEnd = 0;
    this.writeEnd = typeof count === "number" && this.heldAt === NONE ? blockEnd : 0;
    return count;
  }

  /** Programs the bytes that are held back. Flash that allows one program a unit takes no more in that unit. */
  flush(): undefined | IoError {
    if (this.heldAt === NONE) return undefined;
    const result = this.poll() || this.flash.program(this.heldAt, this.unit, 0, this.unit.length);
    if (typeof result !== "number") return result;
    this.heldAt = NONE;
    return undefined;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | IoError {
    const target = seekTarget(offset, whence, this.at, this.flash.size);
    if (typeof target !== "number" || target === this.at) return target;
    const error = this.flush();
    if (error) return error;
    this.erasedAt = NONE;
    this.writeEnd = 0;
    return (this.at = target);
  }

  private poll(): undefined | IoError {
    const error = this.flash.poll();
    if (error && error.kind !== "WouldBlock") this.erasedAt = NONE;
    return error;
  }

  private checkRoom(): undefined | IoError {
    if (this.at < this.flash.size) return undefined;
    const result = this.flash.read(0, this.unit, 0, 0);
    return typeof result === "number" ? WriteZero : result;
  }

  private eraseAhead(): undefined | IoError {
    const size = this.flash.eraseSize;
    if (!this.autoErases || this.at % size || this.erasedAt === this.at) return undefined;
    const error = this.flash.startErase(this.at, size);
    if (!error) this.erasedAt = this.at;
    return error || this.poll();
  }

  private hold(buf: Uint8Array, offset: number, length: number): number {
    if (this.heldAt === NONE) {
      this.heldAt = this.at - (this.at % this.unit.length);
      this.unit.fill(0xff);
    }
    copyBytes(this.unit, this.at - this.heldAt, buf, offset, length);
    return length;
  }
}

useAsMethods(FlashStream.prototype, {
  read: inFront(flashStreamReadFront, FlashStream.prototype.read),
  write: inFront(flashStreamWriteFront, FlashStream.prototype.write),
});
