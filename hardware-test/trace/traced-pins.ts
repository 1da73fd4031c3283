import type { BusError } from "../../src/hal/bus-error.js";
import type { InputPin, Level, OutputPin } from "../../src/hal/pin.js";
import { checkInteger } from "../../src/io/check.js";
import { answerOf, type Tap } from "./tap.js";

/** An input whose samples go through `tap`. */
export function tracedInput(unit: string, tap: Tap<InputPin>, close: () => void): InputPin {
  return {
    read() {
      const { error, result } = tap({ unit, op: "pin.read" }, (pin) => {
        const level = pin.read();
        return typeof level === "number" ? { result: level } : { error: level };
      });
      return (error ?? result) as Level | BusError;
    },
    close,
  };
}

/** An output whose levels go through `tap`. */
export function tracedOutput(unit: string, tap: Tap<OutputPin>, close: () => void): OutputPin {
  return {
    write(level) {
      checkInteger("level", level, 0, 1);
      return tap({ unit, op: "pin.write", level }, (pin) => answerOf(pin.write(level))).error as
        undefined | BusError;
    },
    close,
  };
}
