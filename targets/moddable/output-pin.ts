import { inFront, pinWriteFront, tryCall } from "#kernels";
import type Digital from "embedded:io/digital";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { Level, OutputPin } from "../../src/hal/pin.js";
import { checkInteger } from "../../src/io/check.js";
import { bankOf } from "./digital.js";
import { ioClassOf, type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";

/** How to set up a `ModdableOutputPin`. */
export interface ModdableOutputPinOptions {
  /** The `Digital` class. */
  readonly io: ModdableIoClass & { readonly Output: unknown };
  readonly pin: ModdableSpecifier;
  /** The level to start at: 0 by default. Give a chip select 1, so that it never dips. */
  readonly initialLevel?: Level;
  /** Whether level 1 lets the pin float instead of driving it high. */
  readonly openDrain?: boolean;
}

/** An `embedded:io/digital` output. */
export class ModdableOutputPin implements OutputPin {
  private digital: Digital | undefined;
  /** The host's method, and what it takes for level 1. */
  private readonly access: Digital["write"];
  private readonly high: number;
  private readonly failure: BusError = BusFailed;

  /** Throws if the host refuses the pin, for instance because it is in use or is input only. */
  constructor(options: ModdableOutputPinOptions) {
    const modes = ioClassOf<typeof Digital>("Digital", options);
    const initialValue = options.initialLevel ?? 0;
    checkInteger("initialLevel", initialValue, 0, 1);
    const mode = options.openDrain ? modes.OutputOpenDrain : modes.Output;
    this.digital = openHost<Digital>("Digital", options, { mode, initialValue });
    const bank = bankOf(modes);
    this.access = (bank ?? this.digital).write;
    this.high = bank ? -1 : 1;
  }

  write(level: Level): undefined | BusError {
    if (!this.digital) return BusClosed;
    const result = tryCall(this.failure, this.digital, this.access, level ? this.high : 0);
    return result === this.failure ? result : undefined;
  }

  close(): void {
    this.digital?.close();
    this.digital = undefined;
  }
}

useAsMethods(ModdableOutputPin.prototype, {
  write: inFront(pinWriteFront, ModdableOutputPin.prototype.write),
});
