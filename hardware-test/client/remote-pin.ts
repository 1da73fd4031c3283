import type { Level } from "../../src/hal/pin.js";
import { checkInteger } from "../../src/io/check.js";
import { type Backend, perform } from "./backend.js";
import type { PinInfo } from "./unit-info.js";

/** A board's pin. Its direction is fixed by the agent's configuration. */
export class RemotePin {
  readonly info: PinInfo;
  private readonly backend: Backend;

  /** @internal */
  constructor(backend: Backend, info: PinInfo) {
    this.backend = backend;
    this.info = info;
  }

  /** Samples an input. */
  async read(): Promise<Level> {
    return (await perform(this.backend, { unit: this.info.name, op: "pin.read" })).result as Level;
  }

  /** Drives an output. */
  async write(level: Level): Promise<void> {
    checkInteger("level", level, 0, 1);
    await perform(this.backend, { unit: this.info.name, op: "pin.write", level });
  }
}
