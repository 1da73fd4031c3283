import type Digital from "embedded:io/digital";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { InputPin, Level } from "../../src/hal/pin.js";
import { ioClassOf, type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";

/** How to set up a `ModdableInputPin`. */
export interface ModdableInputPinOptions {
  /** The `Digital` class. */
  readonly io: ModdableIoClass & { readonly Input: unknown };
  readonly pin: ModdableSpecifier;
  /** Which of the chip's own resistors to turn on. Neither by default. */
  readonly pull?: "up" | "down";
}

/** An `embedded:io/digital` input. */
export class ModdableInputPin implements InputPin {
  private digital: Digital | undefined;

  /** Throws if the host refuses the pin, for instance because it is in use. */
  constructor(options: ModdableInputPinOptions) {
    const modes = ioClassOf<typeof Digital>("Digital", options);
    const pull = options.pull;
    if (pull !== undefined && pull !== "up" && pull !== "down")
      throw new Error(`pull must be "up" or "down", not ${pull}`);
    const mode = !pull ? modes.Input : pull === "up" ? modes.InputPullUp : modes.InputPullDown;
    this.digital = openHost<Digital>("Digital", options, { mode });
  }

  read(): Level | BusError {
    if (!this.digital) return BusClosed;
    try {
      return this.digital.read();
    } catch {
      return BusFailed;
    }
  }

  close(): void {
    this.digital?.close();
    this.digital = undefined;
  }
}
