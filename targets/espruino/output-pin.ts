import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { Level, OutputPin } from "../../src/hal/pin.js";
import { releasePins } from "./pins.js";

/** How to set up an `EspruinoOutputPin`. */
export interface EspruinoOutputPinOptions {
  /** The level from the first moment that the pin drives. 0 by default; give a chip select 1. */
  readonly initialLevel?: Level;
}

/** A push-pull output. */
export class EspruinoOutputPin implements OutputPin {
  private pin: Pin | undefined;

  /** Throws if the board has no such pin. */
  constructor(pin: Pin, options: EspruinoOutputPinOptions = {}) {
    // A pin in a fixed input mode only latches a write, so the output starts with no glitch.
    pinMode(pin, "input", false);
    digitalWrite(pin, options.initialLevel ? 1 : 0);
    pinMode(pin, "output", false);
    this.pin = pin;
  }

  write(level: Level): undefined | BusError {
    if (this.pin === undefined) return BusClosed;
    digitalWrite(this.pin, level);
    return undefined;
  }

  close(): void {
    releasePins([this.pin]);
    this.pin = undefined;
  }
}
