import type { NorFlash } from "../../src/flash/nor-flash.js";
import type { I2cBus } from "../../src/hal/i2c.js";
import type { InputPin, OutputPin } from "../../src/hal/pin.js";
import type { SpiDevice } from "../../src/hal/spi.js";
import type { Read, Write } from "../../src/io/traits/traits.js";
import { describeCall, firstDifference, type TraceAnswer, type TraceCall } from "../client/call.js";
import { findUnit, type UnitInfo, type UnitOf } from "../client/unit-info.js";
import { revive } from "./known-errors.js";
import { TraceMismatch } from "./mismatch.js";
import type { Trace } from "./trace.js";
import { tracedFlash } from "./traced-flash.js";
import { tracedI2c } from "./traced-i2c.js";
import { tracedInput, tracedOutput } from "./traced-pins.js";
import { TracedSpi } from "./traced-spi.js";
import { tracedUart } from "./traced-uart.js";

const NO_BYTES = new Uint8Array(0);
const close = (): void => {};

/** Says how two calls differ, or gives `undefined` if they do not. */
function difference(expected: TraceCall, actual: TraceCall): string | undefined {
  const field = (["unit", "op", "address", "level", "length"] as const).find(
    (key) => expected[key] !== actual[key],
  );
  const at = field ? 0 : firstDifference(expected.send ?? NO_BYTES, actual.send ?? NO_BYTES);
  if (at < 0) return undefined;
  const from = at < 12 ? 0 : at - 4;
  return (
    `${field === "op" ? "the operation" : field ? `the ${field}` : `sent byte ${at}`} differs\n` +
    `  expected: ${describeCall(expected, from)}\n  actual:   ${describeCall(actual, from)}`
  );
}

/**
 * Plays a trace back as strict mocks: all calls, across all units, must come in the recorded order with the
 * recorded arguments. Times are not compared. The first difference throws a `TraceMismatch`, and so does every
 * call after it. Call `finish` at the end.
 */
export class TraceReplay {
  private readonly trace: Trace;
  private next: number = 0;
  private mismatch: TraceMismatch | undefined;
  private readonly tap = (call: TraceCall): TraceAnswer => {
    const answer = this.answer(call);
    return answer.error ? { error: revive(answer.error) } : answer;
  };

  constructor(trace: Trace) {
    this.trace = trace;
  }

  /** The I2C bus that was recorded under `name`. */
  i2c(name: string): I2cBus {
    const { maxTransfer } = this.unit("i2c", name);
    return tracedI2c(name, this.tap, () => maxTransfer, close);
  }

  /** The SPI chip that was recorded under `name`. */
  spi(name: string): SpiDevice {
    return new TracedSpi(this.unit("spi", name).name, this.tap, close);
  }

  /** The flash that was recorded under `name`. */
  flash(name: string): NorFlash {
    return tracedFlash(this.unit("flash", name), this.tap);
  }

  /** The input that was recorded under `name`. */
  input(name: string): InputPin {
    return tracedInput(this.unit("pin", name).name, this.tap, close);
  }

  /** The output that was recorded under `name`. */
  output(name: string): OutputPin {
    return tracedOutput(this.unit("pin", name).name, this.tap, close);
  }

  /** The stream that was recorded under `name`. */
  uart(name: string): Read & Write {
    return tracedUart(this.unit("uart", name).name, this.tap);
  }

  /** Throws a `TraceMismatch` if events are left over, or if there was a difference that the code caught. */
  finish(): void {
    const due = this.trace.events.at(this.next);
    if (this.mismatch || due) this.fail(`never happened\n  expected: ${due && describeCall(due)}`);
  }

  /** Whether a call matches the next event. @internal */
  isDue(call: TraceCall): boolean {
    const due = this.trace.events.at(this.next);
    return due !== undefined && !difference(due, call);
  }

  /** Checks a call against the next event, and gives the recorded answer. @internal */
  answer(call: TraceCall): TraceAnswer {
    const due = this.trace.events.at(this.next);
    if (!due) return this.fail(`the trace has ended\n  actual:   ${describeCall(call)}`);
    const differs = difference(due, call);
    if (this.mismatch || differs) return this.fail(differs ?? "");
    this.next++;
    return { received: due.received?.slice(), result: due.result, error: due.error };
  }

  private unit<T extends UnitInfo["type"]>(type: T, name: string): UnitOf<T> {
    return findUnit(this.trace.units, type, name, "the trace");
  }

  private fail(reason: string): never {
    const place = `event ${this.next + 1} (the trace has ${this.trace.events.length})`;
    throw (this.mismatch ??= new TraceMismatch(this.next, `${place}: ${reason}`));
  }
}
