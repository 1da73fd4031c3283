import { copyBytes, equalBytes, findOtherByte } from "#kernels";
import type { IoError } from "../../io/errors/error.js";
import { VerifyFailed } from "../errors.js";
import type { NorFlash } from "../nor-flash.js";

/** What a count of zero bits means. One alone may be a flipped or stuck bit, and proves nothing. */
export const BLANK = 0;
export const STRAY_BIT = 1;
export const WRITTEN = 2;
/** So many zero bits are somebody's data, and no wear. Counting stops here. */
export const DATA = 8;

/** How many reads must tell the same, or fail alike, before a conclusion is drawn. Two wrong ones never do. */
export const QUORUM = 3;
/** Half-programmed cells may never read the same. */
const MAX_READS = QUORUM * QUORUM;

/** Whether an error blames the cells, and not the way to them. */
export function isWear(error: IoError): boolean {
  return error === VerifyFailed || error.kind === "PermissionDenied";
}

/** Reads and programs a store's flash through one buffer, and takes no single read's word. */
export class LogCells {
  readonly flash: NorFlash;
  readonly scratch: Uint8Array;
  /** What a later read gave. It is free for other use between calls. */
  readonly second: Uint8Array;
  /** A mark. */
  readonly zeros: Uint8Array;

  constructor(flash: NorFlash, size: number) {
    this.flash = flash;
    this.scratch = new Uint8Array(size);
    this.second = new Uint8Array(size);
    this.zeros = new Uint8Array(flash.writeSize);
  }

  /** Fills the start of `scratch` with one read. */
  glance(address: number, length: number): undefined | IoError {
    const result = this.flash.read(address, this.scratch, 0, length);
    return typeof result === "number" ? undefined : result;
  }

  /** Fills the start of `scratch` with what several reads in a row agree on. */
  read(address: number, length: number): undefined | IoError {
    const error = this.glance(address, length);
    for (let reads = 1, alike = 1; !error && alike < QUORUM && reads < MAX_READS; reads++) {
      const same = this.matches(address, length);
      if (typeof same !== "boolean") return same;
      alike = same ? alike + 1 : 1;
      if (!same) copyBytes(this.scratch, 0, this.second, 0, length);
    }
    return error;
  }

  /** Programs the start of `scratch`. */
  program(address: number, length: number, from: number): undefined | IoError {
    const result = this.flash.program(address + from, this.scratch, from, length - from);
    return typeof result === "number" ? undefined : result;
  }

  /** Gives `VerifyFailed` unless the flash holds the start of `scratch`. */
  verify(address: number, length: number): undefined | IoError {
    for (let reads = 0; reads < QUORUM; reads++) {
      const same = this.matches(address, length);
      if (same !== false) return same === true ? undefined : same;
    }
    return VerifyFailed;
  }

  /** Counts the zero bits of the mark at `address`. */
  readMark(address: number): number | IoError {
    return this.read(address, this.zeros.length) || this.zerosIn(0, this.zeros.length);
  }

  /** Programs the mark at `address`. */
  writeMark(address: number): undefined | IoError {
    const result = this.flash.program(address, this.zeros, 0, this.zeros.length);
    return typeof result === "number" ? undefined : this.excuseMark(address, result);
  }

  /** Drops the error of programming a mark if that is set all the same: a stuck bit or two do it no harm. */
  excuseMark(address: number, error: IoError): undefined | IoError {
    const zeros = error === VerifyFailed ? this.readMark(address) : BLANK;
    return typeof zeros === "number" && zeros >= WRITTEN ? undefined : error;
  }

  /** Counts the zero bits of a range of any length. Unless it is `suspect`, only a read that shows some is repeated. */
  countZeros(address: number, length: number, suspect: boolean = false): number | IoError {
    let zeros = BLANK;
    for (let done = 0; done < length && zeros < DATA; done += this.scratch.length) {
      const count = Math.min(length - done, this.scratch.length);
      const error =
        this.glance(address + done, count) ||
        (suspect || this.zerosIn(0, count) ? this.read(address + done, count) : undefined);
      if (error) return error;
      zeros += this.zerosIn(0, count);
    }
    return zeros;
  }

  /** Counts the zero bits of a range of `scratch`. */
  zerosIn(offset: number, length: number): number {
    const scratch = this.scratch;
    const end = offset + length;
    let zeros = BLANK;
    while (zeros < DATA && (offset = findOtherByte(scratch, offset, end - offset, 0xff)) >= 0)
      for (let bits = scratch[offset++] ^ 0xff; bits; bits &= bits - 1) zeros++;
    return zeros;
  }

  private matches(address: number, length: number): boolean | IoError {
    // A transfer that is skipped must not leave an earlier answer standing.
    this.second[0] = ~this.scratch[0];
    const result = this.flash.read(address, this.second, 0, length);
    return typeof result === "number" ? equalBytes(this.scratch, 0, this.second, 0, length) : result;
  }
}
