// Texas Instruments TMP102. docs/i2c.md names the sources that its registers were checked against.
import type { Clock } from "../../../src/hal/clock.js";
import type { SimI2cChip } from "./bus.js";

const TEMPERATURE = 0;
const CONFIGURATION = 1;
const LOW_LIMIT = 2;
const HIGH_LIMIT = 3;

const ONE_SHOT = 0x8000;
const POLARITY = 0x0400;
const SHUTDOWN = 0x0100;
const ALERT = 0x0020;
const EXTENDED = 0x0010;
const WRITABLE_BITS = 0x1fd0;
const RESOLUTION_BITS = 0x6000;

const CONVERSION_MS = 26;

/** How to set up a `SimTmp102`. */
export interface SimTmp102Options {
  /** 21.5 by default. */
  readonly celsius?: number;
}

/**
 * A TMP102, with extended mode, shutdown, one-shot conversions and the comparator's alert. While awake it
 * follows `celsius` at once, whatever its conversion rate.
 */
export class SimTmp102 implements SimI2cChip {
  /** The temperature of the die. */
  celsius: number;
  private readonly clock: Clock;
  /** The power-up values: 4 Hz, and limits of 75 and 80 degrees. */
  private readonly registers: Int16Array = new Int16Array([0, 0x60a0, 0x4b00, 0x5000]);
  private pointer: number = TEMPERATURE;
  private alerting: boolean = false;
  private oneShotEndsAt: number = Infinity;

  constructor(clock: Clock, options: SimTmp102Options = {}) {
    this.clock = clock;
    this.celsius = options.celsius ?? 21.5;
  }

  start(): boolean {
    const registers = this.registers;
    if (this.clock.now() >= this.oneShotEndsAt) {
      this.oneShotEndsAt = Infinity;
      registers[CONFIGURATION] |= ONE_SHOT;
      this.convert();
    } else if (!(registers[CONFIGURATION] & SHUTDOWN)) this.convert();
    const high = this.alerting === !!(registers[CONFIGURATION] & POLARITY);
    registers[CONFIGURATION] = (registers[CONFIGURATION] & ~ALERT) | (high ? ALERT : 0);
    return true;
  }

  write(buf: Uint8Array, offset: number, length: number): boolean {
    this.pointer = buf[offset] & 3;
    if (length === 1 || this.pointer === TEMPERATURE) return true;
    const value =
      (buf[offset + 1] << 8) | (length > 2 ? buf[offset + 2] : this.registers[this.pointer] & 0xff);
    if (this.pointer !== CONFIGURATION) this.registers[this.pointer] = value & 0xfff8;
    else {
      this.registers[CONFIGURATION] = (value & WRITABLE_BITS) | RESOLUTION_BITS;
      if (value & ONE_SHOT && value & SHUTDOWN) this.oneShotEndsAt = this.clock.now() + CONVERSION_MS;
    }
    return true;
  }

  read(buf: Uint8Array, offset: number, length: number): void {
    const value = this.registers[this.pointer];
    for (let i = 0; i < length; i++) buf[offset + i] = (i & 1 ? value : value >> 8) & 0xff;
  }

  stop(): void {}

  private convert(): void {
    const registers = this.registers;
    const extended = registers[CONFIGURATION] & EXTENDED ? 1 : 0;
    const shift = 4 - extended;
    const range = 2048 << extended;
    const steps = Math.max(-range, Math.min(range - 1, Math.round(this.celsius * 16)));
    registers[TEMPERATURE] = (steps << shift) | extended;
    if (steps >= registers[HIGH_LIMIT] >> shift) this.alerting = true;
    else if (steps < registers[LOW_LIMIT] >> shift) this.alerting = false;
  }
}
