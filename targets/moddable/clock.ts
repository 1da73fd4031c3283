import Time from "time";
import HostTimer from "timer";
import type { Clock, Timer } from "../../src/hal/clock.js";
import { MAX_SIZE } from "../../src/io/check.js";

const TICKS_RANGE = 2 ** 32;

function wholeMs(ms: number): number {
  if (typeof ms !== "number" || !(ms >= 0 && ms <= MAX_SIZE))
    throw new Error(`a duration must be from 0 to ${MAX_SIZE} ms, not ${ms}`);
  return Math.ceil(ms);
}

/** Moddable's `time` and `timer` modules as a `Clock`. It counts whole milliseconds. */
export class ModdableClock implements Clock {
  private ticks: number = Time.ticks;
  private elapsed: number = 0;

  /** The time since construction. A pause of over 49 days between two calls is counted short. */
  now(): number {
    const ticks = Time.ticks;
    let step = ticks - this.ticks;
    // A board's ticks wrap at 32 bits. A desktop's are the time of day, which can be set back.
    if (step < 0) step = ticks < TICKS_RANGE ? step + TICKS_RANGE : 0;
    this.ticks = ticks;
    return (this.elapsed += step);
  }

  /** Blocks for at least `ms`, and for up to 2 ms more. */
  delay(ms: number): void {
    // FreeRTOS counts the tick under way as a whole one.
    if (ms !== 0) HostTimer.delay(wholeMs(ms) + 1);
  }

  /** The period is rounded up to a whole millisecond, and is at least one. @allocates */
  every(ms: number, callback: () => void): Timer {
    // The host would take a period of 0 to mean once.
    const timer = HostTimer.repeat(() => callback(), wholeMs(ms) || 1);
    return { close: () => HostTimer.clear(timer) };
  }
}
