import { findOtherByte } from "#kernels";
import { clearBits } from "./cells.js";

/** What an interrupted program or erase leaves: see `SimNorFlashOptions`. */
export type Tearing = "ordered" | "scattered" | "weak";

/** The cells of a `SimNorFlash`, and what goes wrong with them. */
export class NorCells {
  private readonly storage: Uint8Array;
  private readonly tearing: Tearing;
  private noise: number;
  /** The bits that read as 1 after a cut erase, and will not stay so. */
  private readonly weak: Uint8Array | undefined;
  private readonly stuck: { address: number; mask: number; value: number }[] = [];

  constructor(storage: Uint8Array, tearing: Tearing, seed: number) {
    this.storage = storage;
    this.tearing = tearing;
    this.noise = (seed * 7919) | 0x40000000;
    this.weak = tearing === "weak" ? new Uint8Array(storage.length) : undefined;
  }

  /** A byte in which each bit is set with the given chance. */
  randomBits(chance: number): number {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) if (this.random(0x10000) < chance * 0x10000) bits |= 1 << bit;
    return bits;
  }

  /** A whole number below `limit`. */
  random(limit: number): number {
    this.noise ^= this.noise << 13;
    this.noise ^= this.noise >>> 17;
    this.noise ^= this.noise << 5;
    return (this.noise >>> 0) % limit;
  }

  /** Programs `done` bytes of the range. If that is not all, the rest is torn. */
  program(address: number, buf: Uint8Array, offset: number, length: number, done: number): void {
    const storage = this.storage;
    if (done < length && this.tearing === "scattered")
      for (let i = 0; i < length; i++)
        storage[address + i] &= buf[offset + i] | ~this.randomBits((done + 0.5) / length);
    else {
      clearBits(storage, address, buf, offset, done);
      if (done < length) storage[address + done] &= buf[offset + done] | this.randomBits(0.5);
    }
    this.holdStuckBits();
  }

  /** Erases the range, and tells whether it is blank. */
  erase(address: number, length: number): boolean {
    this.storage.fill(0xff, address, address + length);
    this.weak?.fill(0, address, address + length);
    this.holdStuckBits();
    return !this.stuck.length || findOtherByte(this.storage, address, length, 0xff) < 0;
  }

  /** Erases the range in part: `progress` goes from 0 to 1. */
  tearErase(address: number, length: number, progress: number): void {
    const storage = this.storage;
    for (let at = address; at < address + length; at++) {
      // Real chips program a block to zeros before they erase it.
      const raised =
        this.randomBits(0.002 + 0.996 * progress) | (this.tearing === "ordered" ? storage[at] : 0);
      if (this.weak) this.weak[at] |= ~raised | ~storage[at];
      storage[at] = this.weak ? 0xff : raised;
    }
    this.holdStuckBits();
  }

  /** @allocates */
  stick(address: number, mask: number, value: number): void {
    this.stuck.push({ address, mask, value: value & mask });
    this.holdStuckBits();
  }

  decay(): void {
    const weak = this.weak;
    if (!weak || findOtherByte(weak, 0, weak.length, 0) < 0) return;
    for (let at = 0; at < weak.length; at++) this.storage[at] &= ~weak[at];
    weak.fill(0);
    this.holdStuckBits();
  }

  private holdStuckBits(): void {
    for (let index = 0; index < this.stuck.length; index++) {
      const bits = this.stuck[index];
      this.storage[bits.address] = (this.storage[bits.address] & ~bits.mask) | bits.value;
    }
  }
}
