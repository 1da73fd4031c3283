// 24Cxx serial EEPROMs. docs/i2c.md names the sources that sizes and pages were checked against.
import type { Clock } from "../../../src/hal/clock.js";
import { checkInteger } from "../../../src/io/check.js";
import type { SimI2cChip } from "./bus.js";

/** How to set up a `SimEeprom24Cxx`. The defaults are a 24C32. */
export interface SimEeprom24CxxOptions {
  /** The capacity in bytes, a power of two from 128 to 262144. 4096 by default. */
  readonly size?: number;
  /** A power of two. 32 by default. */
  readonly pageSize?: number;
}

/**
 * A 24Cxx EEPROM. A write wraps within its page, and is followed by a cycle in which the chip acknowledges nothing.
 * Attach it at `addressCount` consecutive addresses.
 */
export class SimEeprom24Cxx implements SimI2cChip {
  /** The cells, which start as 0xFF. */
  readonly memory: Uint8Array;
  /** How many I2C addresses the chip has, because their low bits extend the memory address. */
  readonly addressCount: number;
  /** The level of the write-protect pin. A protected chip acknowledges writes, and ignores them. */
  writeProtected: boolean = false;
  /** How long a write cycle takes. */
  writeMs: number = 5;
  /** How many write cycles there have been. */
  writeCycles: number = 0;
  private readonly clock: Clock;
  private readonly pageSize: number;
  private readonly addressLength: number;
  private block: number = 0;
  private pointer: number = 0;
  private written: boolean = false;
  private busyUntil: number = 0;

  constructor(clock: Clock, options: SimEeprom24CxxOptions = {}) {
    const size = options.size ?? 4096;
    const pageSize = options.pageSize ?? 32;
    checkInteger("size", size, 128, 262144);
    checkInteger("pageSize", pageSize, 1, size);
    if (size & (size - 1) || pageSize & (pageSize - 1))
      throw new Error("size and pageSize must be powers of two");
    this.clock = clock;
    this.pageSize = pageSize;
    this.addressLength = size > 2048 ? 2 : 1;
    this.addressCount = Math.max(1, size >> (8 * this.addressLength));
    this.memory = new Uint8Array(size);
    this.memory.fill(0xff);
  }

  start(address: number): boolean {
    this.block = address % this.addressCount;
    return this.clock.now() >= this.busyUntil;
  }

  write(buf: Uint8Array, offset: number, length: number): boolean {
    if (length < this.addressLength) return true;
    let pointer = this.block;
    for (let i = 0; i < this.addressLength; i++) pointer = (pointer << 8) | buf[offset + i];
    pointer %= this.memory.length;
    const page = pointer - (pointer % this.pageSize);
    for (let i = this.addressLength; i < length && !this.writeProtected; i++) {
      this.memory[pointer] = buf[offset + i];
      this.written = true;
      pointer = page + ((pointer + 1) % this.pageSize);
    }
    this.pointer = pointer;
    return true;
  }

  read(buf: Uint8Array, offset: number, length: number): void {
    for (let i = 0; i < length; i++) {
      buf[offset + i] = this.memory[this.pointer];
      this.pointer = (this.pointer + 1) % this.memory.length;
    }
  }

  stop(): void {
    if (!this.written) return;
    this.written = false;
    this.writeCycles++;
    this.busyUntil = this.clock.now() + this.writeMs;
  }
}
