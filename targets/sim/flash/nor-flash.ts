import { checkRange, copyBytes, equalBytes, findOtherByte } from "#kernels";
import { VerifyFailed } from "../../../src/flash/errors.js";
import { checkFlashRange, type NorFlash } from "../../../src/flash/nor-flash.js";
import { checkInteger, MAX_SIZE } from "../../../src/io/check.js";
import { defineError, type IoError } from "../../../src/io/errors/error.js";
import { WouldBlock } from "../../../src/io/errors/stream-errors.js";
import { cellsOf } from "./cells.js";
import { NorCells } from "./nor-cells.js";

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

/** What a `SimNorFlash` gives for a call that `failAfter` chose. */
export const SimulatedFailure: IoError<"Other"> = defineError(
  "Other",
  "the simulated flash failed this call",
);

/** What a wrong read gives: all 0xFF, all 0x00, random bytes, one flipped bit, or the buffer as it was. */
export type Misread = "ones" | "zeros" | "noise" | "bit" | "stale";

/** How much of its work a failed call does. */
export type FailedEffect = "none" | "partial" | "whole";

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
   * `"weak"`: a program is as for `"ordered"`, and an erase has left a block that reads as blank until `decay`.
   */
  readonly tearing?: "ordered" | "scattered" | "weak";
  /** Gives `VerifyFailed` for a program or erase that leaves other bytes than it should, as a `SpiNor` can. */
  readonly verify?: boolean;
  /** Chooses the bits that a fault leaves. 1 by default. */
  readonly seed?: number;
}

/** An erase block takes this many steps, and so has this many points at which power can fail. */
const ERASE_STEPS = 4;

function dueIn<Kind>(faults: readonly { at: number; kind: Kind }[], at: number): Kind | undefined {
  for (let index = 0; index < faults.length; index++) if (faults[index].at === at) return faults[index].kind;
  return undefined;
}

/** Throws unless `value` is one of the words in `choices`. @allocates */
function checkChoice(name: string, value: string, choices: string): void {
  if (choices.split(", ").indexOf(value) < 0)
    throw new Error(name + " must be one of " + choices + ", not " + value);
}

/**
 * A `NorFlash` in memory, with the faults of real flash: power cuts, wrong reads, failed calls, stuck bits and weak
 * cells. It needs no clock: an erase gives `WouldBlock` once, and then finishes one block at each `poll`.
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
  /** How many reads, and how many calls of any of the four methods, it has taken on. */
  reads: number = 0;
  calls: number = 0;
  /** With `programOnce`, a byte for each write unit: a unit that was programmed with 0xFF still reads as erased. */
  private readonly programmed: Uint8Array | undefined;
  private readonly cells: NorCells;
  private readonly verifies: boolean;
  /** The faults to come, by the number of the read or call. */
  private readonly misreads: { at: number; kind: Misread }[] = [];
  private readonly failures: { at: number; kind: FailedEffect }[] = [];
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
    const tearing = options.tearing ?? "ordered";
    checkChoice("tearing", tearing, "ordered, scattered, weak");
    this.storage = cellsOf(options.storage, this.size);
    this.cells = new NorCells(this.storage, tearing, seed);
    this.verifies = !!options.verify;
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

  /** Lets `reads` more reads go right, and makes the next one succeed with wrong bytes. @allocates */
  misreadAfter(reads: number, kind: Misread = "ones"): void {
    checkInteger("reads", reads, 0, MAX_SIZE);
    checkChoice("kind", kind, "ones, zeros, noise, bit, stale");
    this.misreads.push({ at: this.reads + reads, kind });
  }

  /** Lets `calls` more calls go right, and makes the next one give `SimulatedFailure`. @allocates */
  failAfter(calls: number, effect: FailedEffect = "none"): void {
    checkInteger("calls", calls, 0, MAX_SIZE);
    checkChoice("effect", effect, "none, partial, whole");
    this.failures.push({ at: this.calls + calls, kind: effect });
  }

  /** From now on the bits of `mask` at `address` stay at `level`, whatever is programmed or erased. @allocates */
  stickBits(address: number, mask: number, level: 0 | 1): void {
    checkInteger("address", address, 0, this.size - 1);
    checkInteger("mask", mask, 1, 0xff);
    checkInteger("level", level, 0, 1);
    this.cells.stick(address, mask, level * 0xff);
  }

  /** Lets the weak cells that a cut erase has left fall back to 0. A whole erase before that makes them sound. */
  decay(): void {
    this.cells.decay();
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
    const failure = dueIn(this.failures, this.calls++);
    const kind =
      dueIn(this.misreads, this.reads++) || (failure === "none" ? "stale" : failure === "partial" && "noise");
    this.bytesRead += length;
    if (kind === "ones" || kind === "zeros") buf.fill(kind === "ones" ? 0xff : 0, offset, offset + length);
    else if (kind === "noise") for (let i = 0; i < length; i++) buf[offset + i] = this.cells.random(256);
    else if (kind !== "stale") copyBytes(buf, offset, this.storage, address, length);
    if (kind === "bit" && length) buf[offset + this.cells.random(length)] ^= 1 << this.cells.random(8);
    return failure ? SimulatedFailure : length;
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
    const failure = dueIn(this.failures, this.calls++);
    if (failure === "none") return SimulatedFailure;
    const done = this.spend(failure === "partial" && length ? this.cells.random(length) : length);
    this.cells.program(address, buf, offset, length, done);
    if (done === length) this.noteProgrammed(address, length, 1);
    if (this.off || failure) return this.off ? PowerCut : SimulatedFailure;
    return !this.verifies || equalBytes(this.storage, address, buf, offset, length) ? length : VerifyFailed;
  }

  startErase(address: number, length: number): undefined | IoError {
    const error = this.admit(this.eraseSize, address, length);
    if (error) return error;
    const failure = dueIn(this.failures, this.calls++);
    if (failure === "none") return SimulatedFailure;
    this.eraseAt = address;
    this.eraseEnd = address + length;
    this.eraseIsNew = true;
    if (failure === "partial") return this.abandonErase();
    return failure && SimulatedFailure;
  }

  poll(): undefined | IoError {
    if (this.off) return PowerCut;
    const failure = dueIn(this.failures, this.calls++);
    if (failure === "partial") return this.abandonErase();
    if (failure === "none") this.eraseEnd = this.eraseAt;
    const outcome = this.eraseAt < this.eraseEnd ? this.continueErase() : undefined;
    return failure && !this.off ? SimulatedFailure : outcome;
  }

  private continueErase(): undefined | IoError {
    if (this.eraseIsNew) {
      this.eraseIsNew = false;
      return WouldBlock;
    }
    const address = this.eraseAt;
    const done = this.spend(ERASE_STEPS);
    this.eraseCounts[address / this.eraseSize]++;
    if (this.off) {
      // From a few bits at the first point to nearly all at the last.
      this.cells.tearErase(address, this.eraseSize, done / (ERASE_STEPS - 1));
      return PowerCut;
    }
    const fails = !this.cells.erase(address, this.eraseSize) && this.verifies;
    this.noteProgrammed(address, this.eraseSize, 0);
    this.eraseAt = fails ? this.eraseEnd : address + this.eraseSize;
    return fails ? VerifyFailed : this.eraseAt < this.eraseEnd ? WouldBlock : undefined;
  }

  private abandonErase(): IoError {
    if (this.eraseAt < this.eraseEnd) this.cells.tearErase(this.eraseAt, this.eraseSize, 0.5);
    this.eraseEnd = this.eraseAt;
    return SimulatedFailure;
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
}
