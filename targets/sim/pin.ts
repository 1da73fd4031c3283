import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { InputPin, Level, OutputPin } from "../../src/hal/pin.js";

/** A wire that reads back the level last driven onto it. */
export class SimPin implements InputPin, OutputPin {
  /** Called when the level changes. */
  onChange: ((level: Level) => void) | undefined = undefined;
  private level: Level;
  private closed: boolean = false;

  constructor(level: Level = 0) {
    this.level = level;
  }

  read(): Level | BusError {
    return this.closed ? BusClosed : this.level;
  }

  write(level: Level): undefined | BusError {
    if (this.closed) return BusClosed;
    if (level !== this.level) {
      this.level = level;
      if (this.onChange) this.onChange(level);
    }
    return undefined;
  }

  close(): void {
    this.closed = true;
  }
}
