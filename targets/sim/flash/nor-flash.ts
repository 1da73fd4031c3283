import { checkRange, copyBytes, findOtherByte } from "#kernels";
import { checkFlashRange, type NorFlash } from "../../../src/flash/nor-flash.js";
import { checkInteger, MAX_SIZE } from "../../../src/io/check.js";
import { defineError, type IoError } from "../../../src/io/errors/error.js";
import { WouldBlock } from "../../../src/io/errors/stream-errors.js";
import { cellsOf, clearBits } from "./cells.js";

/** What a `SimNorFlash` gives from a power cut until `restorePower()`. */
export const PowerCut: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "the simulated flash has no power",
);

/** What a `SimNorFlash` with `programOnce` gives for a write unit that was programmed since its last erase. */
export const ProgrammedTwice: IoError<"PermissionDenied"> = defineError(
  "PermissionDenied",
  "this flash allows one program for each write unit: erase it first",
);

/** How to set up a `SimNorFlash`. */
export interface SimNorFlashOptions {
  /** A multiple of `eraseSize`. By default that of `storage`, or else 16 erase blocks. */
  readonly size?: number;
  /** The content, used in place and as it is: fill it with 0xFF for blank flash. */
  readonly storage?: Uint8Array;
  /** 1 by default. */
  readonly writeSize?: number;
  /** A multiple of `writeSize`. 4096 by default. */
  readonly eraseSize?: number;
  /** Refuses a second program of a write unit, as flash with error correction does. */
  readonly programOnce?: boolean;
  /**
   * What a cut leaves. `"ordered"`, the default: a program has done its earlier bytes and some bits of one more, and
   * an erase has set some bits. `"scattered"`: a program has done some bits of all its bytes, and an erase has left noise.
   */
  readonly tearing?: "ordered" | "scattered";
  /** Chooses the bits that a cut leaves. 1 by default. */
  readonly seed?: number;
}

/** An erase block takes this many steps, and so has this many points at which power can fail. */
const ERASE_STEPS = 4;

/**
 * A `NorFlash` in memory whose power can be cut part-way through any program or erase. It needs no clock: an
 * erase gives `WouldBlock` once, and then finishes one block at each `poll`.
 */
export class SimNorFlash implements NorFlash {
  readonly size: number;
  readonly writeSize: number;
  readonly eraseSize: number;
  /** The content. */
  readonly storage: Uint8Array;
  /** How often each block has been erased. */
  readonly eraseCounts: Uint32Array;
  /** The work done so far: one step for each programmed byte, and four for each erased block. */
  steps: number = 0;
  bytesRead: number = 0;
  /** With `programOnce`, a byte for each write unit: a unit that was programmed with 0xFF still reads as erased. */
  private readonly programmed: Uint8Array | undefined;
  private readonly scatters: boolean;
  private noise: number;
  private cutAt: number = Infinity;
  private off: boolean = false;
  private eraseAt: number = 0;
  private eraseEnd: number = 0;
  private eraseIsNew: boolean = false;

  constructor(options: SimNorFlashOptions = {}) {
    this.writeSize = options.writeSize ?? 1;
    this.eraseSize = options.eraseSize ?? 4096;
    this.size = options.size ?? options.storage?.length ?? 16 * this.eraseSize;
    checkInteger("writeSize", this.writeSize, 1, MAX_SIZE);
    checkInteger("eraseSize", this.eraseSize, 1, MAX_SIZE);
    checkInteger("size", this.size, 1, MAX_SIZE);
    if (this.size % this.eraseSize || this.eraseSize % this.writeSize)
      throw new Error("size must be a multiple of eraseSize, and eraseSize of writeSize");
    if (options.storage && options.storage.length !== this.size)
      throw new Error("storage must have `size` bytes");
    const seed = options.seed ?? 1;
    checkInteger("seed", seed, 0, MAX_SIZE);
    this.noise = (seed * 7919) | 0x40000000;
    this.scatters = options.tearing === "scattered";
    this.storage = cellsOf(options.storage, this.size);
    this.eraseCounts = new Uint32Array(this.size / this.eraseSize);
    this.programmed = options.programOnce ? new Uint8Array(this.size / this.writeSize) : undefined;
  }

  /** False from a cut until `restorePower`. */
  get powered(): boolean {
    return !this.off;
  }

  /** Lets `steps` more steps finish, and cuts the power in the one after. */
  cutPowerAfter(steps: number): void {
    checkInteger("steps", steps, 0, MAX_SIZE);
    this.cutAt = this.steps + steps;
  }

  /** Powers up, with no erase in progress and no cut to come. */
  restorePower(): void {
    this.off = false;
    this.cutAt = Infinity;
    this.eraseAt = this.eraseEnd;
  }

  read(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    const error = this.admit(1, address, length);
    if (error) return error;
    copyBytes(buf, offset, this.storage, address, length);
    this.bytesRead += length;
    return length;
  }

  program(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    const error = this.admit(this.writeSize, address, length);
    if (error) return error;
    if (this.isSpent(address, length)) return ProgrammedTwice;
    const done = this.spend(length);
    if (this.off) return this.tearProgram(address, buf, offset, length, done);
    clearBits(this.storage, address, buf, offset, length);
    this.noteProgrammed(address, length, 1);
    return length;
  }

  startErase(address: number, length: number): undefined | IoError {
    const error = this.admit(this.eraseSize, address, length);
    if (error) return error;
    this.eraseAt = address;
    this.eraseEnd = address + length;
    this.eraseIsNew = true;
    return undefined;
  }

  poll(): undefined | IoError {
    if (this.off) return PowerCut;
    if (this.eraseAt === this.eraseEnd) return undefined;
    if (this.eraseIsNew) {
      this.eraseIsNew = false;
      return WouldBlock;
    }
    const done = this.spend(ERASE_STEPS);
    this.eraseCounts[this.eraseAt / this.eraseSize]++;
    if (this.off) return this.tearErase(done);
    this.storage.fill(0xff, this.eraseAt, this.eraseAt + this.eraseSize);
    this.noteProgrammed(this.eraseAt, this.eraseSize, 0);
    this.eraseAt += this.eraseSize;
    return this.eraseAt < this.eraseEnd ? WouldBlock : undefined;
  }

  private admit(alignment: number, address: number, length: number): undefined | IoError {
    const error = checkFlashRange(this.size, alignment, address, length);
    if (error) return error;
    if (this.off) return PowerCut;
    return this.eraseAt < this.eraseEnd ? WouldBlock : undefined;
  }

  private isSpent(address: number, length: number): boolean {
    if (!this.programmed) return false;
    return (
      findOtherByte(this.programmed, address / this.writeSize, length / this.writeSize, 0) >= 0 ||
      findOtherByte(this.storage, address, length, 0xff) >= 0
    );
  }

  private noteProgrammed(address: number, length: number, value: number): void {
    if (this.programmed && length)
      this.programmed.fill(value, address / this.writeSize, (address + length) / this.writeSize);
  }

  /** Gives how many of the steps finish, and cuts the power if that is not all of them. */
  private spend(steps: number): number {
    const done = Math.min(steps, this.cutAt - this.steps);
    this.steps += done;
    this.off = done < steps;
    return done;
  }

  /** A byte in which each bit is set with the given chance. */
  private randomBits(chance: number): number {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) {
      this.noise ^= this.noise << 13;
      this.noise ^= this.noise >>> 17;
      this.noise ^= this.noise << 5;
      if ((this.noise & 0xffff) < chance * 0x10000) bits |= 1 << bit;
    }
    return bits;
  }

  private tearProgram(
    address: number,
    buf: Uint8Array,
    offset: number,
    length: number,
    done: number,
  ): IoError {
    if (this.scatters)
      for (let i = 0; i < length; i++)
        this.storage[address + i] &= buf[offset + i] | ~this.randomBits((done + 0.5) / length);
    else {
      clearBits(this.storage, address, buf, offset, done);
      this.storage[address + done] &= buf[offset + done] | this.randomBits(0.5);
    }
    return PowerCut;
  }

  private tearErase(done: number): IoError {
    // From a few bits at the first point to nearly all at the last.
    const chance = 0.002 + (0.996 * done) / (ERASE_STEPS - 1);
    for (let at = this.eraseAt; at < this.eraseAt + this.eraseSize; at++)
      // Real chips program a block to zeros before they erase it.
      this.storage[at] = this.randomBits(chance) | (this.scatters ? 0 : this.storage[at]);
    return PowerCut;
  }
}
