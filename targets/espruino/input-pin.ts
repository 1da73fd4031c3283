import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { InputPin, Level } from "../../src/hal/pin.js";
import { releasePins } from "./pins.js";

/** How to set up an `EspruinoInputPin`. */
export interface EspruinoInputPinOptions {
  /** The internal resistor to connect. None by default. */
  readonly pull?: "up" | "down";
}

/** A digital input. */
export class EspruinoInputPin implements InputPin {
  private pin: Pin | undefined;

  /** Throws if the board has no such pin. */
  constructor(pin: Pin, options: EspruinoInputPinOptions = {}) {
    pinMode(pin, options.pull ? "input_pull" + options.pull : "input", false);
    this.pin = pin;
  }

  read(): Level | BusError {
    if (this.pin === undefined) return BusClosed;
    return digitalRead(this.pin) ? 1 : 0;
  }

  close(): void {
    releasePins([this.pin]);
    this.pin = undefined;
  }
}
