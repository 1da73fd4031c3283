import { checkInteger } from "../../../src/io/check.js";
import type { SimI2cChip } from "./bus.js";

/** How to set up a `SimRegisterChip`. */
export interface SimRegisterChipOptions {
  /** How many one-byte registers it has. 256 by default. */
  readonly size?: number;
  /** The size of a register address in bits. 8 by default. */
  readonly addressWidth?: 8 | 16;
  /** If given, a burst advances only when its address has these bits set. */
  readonly autoIncrement?: number;
}

/** A plain file of registers, to stand in for a device under test. An address past its end is not acknowledged. */
export class SimRegisterChip implements SimI2cChip {
  /** The registers, for a test to set and inspect. */
  readonly memory: Uint8Array;
  stretchMs: number = 0;
  private readonly addressLength: number;
  private readonly autoIncrement: number;
  private pointer: number = 0;
  private stride: number = 1;

  constructor(options: SimRegisterChipOptions = {}) {
    const size = options.size ?? 256;
    this.addressLength = options.addressWidth === 16 ? 2 : 1;
    checkInteger("size", size, 1, 1 << (8 * this.addressLength));
    this.memory = new Uint8Array(size);
    this.autoIncrement = options.autoIncrement ?? 0;
  }

  start(): boolean {
    return true;
  }

  write(buf: Uint8Array, offset: number, length: number): boolean {
    if (length < this.addressLength) return false;
    const address = this.addressLength === 1 ? buf[offset] : (buf[offset] << 8) | buf[offset + 1];
    if ((address & ~this.autoIncrement) >= this.memory.length) return false;
    this.pointer = address & ~this.autoIncrement;
    this.stride = (address & this.autoIncrement) === this.autoIncrement ? 1 : 0;
    for (let i = this.addressLength; i < length; i++) this.memory[this.advance()] = buf[offset + i];
    return true;
  }

  read(buf: Uint8Array, offset: number, length: number): void {
    for (let i = 0; i < length; i++) buf[offset + i] = this.memory[this.advance()];
  }

  stop(): void {}

  private advance(): number {
    const at = this.pointer;
    this.pointer = (at + this.stride) % this.memory.length;
    return at;
  }
}
