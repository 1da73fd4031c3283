import { inFront, pinReadFront, tryCall } from "#kernels";
import type Digital from "embedded:io/digital";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { InputPin, Level } from "../../src/hal/pin.js";
import { bankOf } from "./digital.js";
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
  private readonly access: Digital["read"];
  private readonly failure: BusError = BusFailed;

  /** Throws if the host refuses the pin, for instance because it is in use. */
  constructor(options: ModdableInputPinOptions) {
    const modes = ioClassOf<typeof Digital>("Digital", options);
    const pull = options.pull;
    if (pull !== undefined && pull !== "up" && pull !== "down")
      throw new Error(`pull must be "up" or "down", not ${pull}`);
    const mode = !pull ? modes.Input : pull === "up" ? modes.InputPullUp : modes.InputPullDown;
    this.digital = openHost<Digital>("Digital", options, { mode });
    this.access = (bankOf(modes) ?? this.digital).read;
  }

  read(): Level | BusError {
    if (!this.digital) return BusClosed;
    const bits = tryCall(this.failure, this.digital, this.access);
    return bits === this.failure ? bits : bits ? 1 : 0;
  }

  close(): void {
    this.digital?.close();
    this.digital = undefined;
  }
}

useAsMethods(ModdableInputPin.prototype, {
  read: inFront(pinReadFront, ModdableInputPin.prototype.read),
});
