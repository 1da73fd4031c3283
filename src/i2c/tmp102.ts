// Texas Instruments TMP102. docs/i2c.md names the sources that its registers were checked against.
import type { BusError } from "../hal/bus-error.js";
import type { I2cBus } from "../hal/i2c.js";
import { checkInteger } from "../io/check.js";
import { constant } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import { defineRegisterMap } from "./register-map.js";
import { Registers } from "./registers.js";

const TEMPERATURE = 0;
const MAP = defineRegisterMap({
  configuration: {
    address: 1,
    width: 16,
    fields: {
      oneShot: { shift: 15, trigger: true },
      polarity: { shift: 10 },
      shutdown: { shift: 8 },
      rate: { shift: 6, width: 2 },
      alert: { shift: 5, access: "read" },
      extended: { shift: 4 },
    },
  },
  lowLimit: { address: 2, width: 16, signed: true },
  highLimit: { address: 3, width: 16, signed: true },
});

const STEPS_PER_DEGREE = 16;
/** Indexed by the value of the rate field. */
const RATES_HZ = constant([0.25, 1, 4, 8]);

/** How to set up a `Tmp102`. */
export interface Tmp102Options {
  /** 0x48 to 0x4B, as the ADD0 pin selects. 0x48 by default. */
  readonly address?: number;
}

/** The TMP102 temperature sensor. Construction causes no bus traffic, so the sensor may be absent. */
export class Tmp102 {
  private readonly registers: Registers;

  constructor(bus: I2cBus, options: Tmp102Options = {}) {
    const address = options.address ?? 0x48;
    checkInteger("address", address, 0x48, 0x4b);
    this.registers = new Registers(bus.device(address), { maxBurst: 4 });
  }

  /** The latest conversion, in steps of 0.0625 degrees. */
  readCelsius(): number | BusError {
    const raw = this.registers.readInt16(TEMPERATURE);
    if (typeof raw !== "number") return raw;
    // The value is left-aligned. Bit 0 marks the 13-bit format of extended mode.
    return (raw >> (raw & 1 ? 3 : 4)) / STEPS_PER_DEGREE;
  }

  /** Extended mode measures above 128 degrees. It changes how the limits are read: set them afterwards. */
  setExtendedMode(extended: boolean): undefined | BusError {
    return this.registers.set(MAP.configuration.extended, extended ? 1 : 0);
  }

  /** Sets how often the sensor converts while awake. It starts at 4 Hz. */
  setConversionRate(hz: 0.25 | 1 | 4 | 8): undefined | BusError {
    const rate = RATES_HZ.indexOf(hz);
    if (rate < 0) throw new Error("the rate must be 0.25, 1, 4 or 8 Hz, not " + hz);
    return this.registers.set(MAP.configuration.rate, rate);
  }

  /** The alert comes on at `highCelsius`, and goes off below `lowCelsius`. Limits beyond the mode's range throw. */
  setAlertLimits(lowCelsius: number, highCelsius: number): undefined | BusError {
    const extended = this.registers.get(MAP.configuration.extended);
    if (typeof extended !== "number") return extended;
    const range = extended ? 256 : 128;
    const low = Math.round(lowCelsius * STEPS_PER_DEGREE);
    const high = Math.round(highCelsius * STEPS_PER_DEGREE);
    if (!(low >= -range * STEPS_PER_DEGREE && low <= high && high < range * STEPS_PER_DEGREE))
      throw new Error("the limits must be in order, from -" + range + " to below " + range + " degrees");
    const shift = extended ? 3 : 4;
    return this.registers.set(MAP.lowLimit, low << shift) || this.registers.set(MAP.highLimit, high << shift);
  }

  /** Whether the alert is on. */
  readAlert(): boolean | BusError {
    const polarity = this.registers.get(MAP.configuration.polarity);
    if (typeof polarity !== "number") return polarity;
    const level = this.registers.get(MAP.configuration.alert);
    return typeof level === "number" ? level === polarity : level;
  }

  /** Stops converting, to save power. `readCelsius` keeps giving the last result. */
  sleep(): undefined | BusError {
    return this.registers.set(MAP.configuration.shutdown, 1);
  }

  /** Converts continuously again. */
  wake(): undefined | BusError {
    return this.registers.set(MAP.configuration.shutdown, 0);
  }

  /** Puts the sensor to sleep, and begins one conversion, which takes up to 35 ms. `poll` says when it is done. */
  startConversion(): undefined | BusError {
    return this.sleep() || this.registers.set(MAP.configuration.oneShot, 1);
  }

  /** After `startConversion`: `WouldBlock` until the result is ready. */
  poll(): undefined | WouldBlock | BusError {
    const done = this.registers.get(MAP.configuration.oneShot);
    if (typeof done !== "number") return done;
    return done ? undefined : WouldBlock;
  }
}
