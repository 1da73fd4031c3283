import { clockNowFront, inFront } from "#kernels";
import Time from "time";
import HostTimer from "timer";
import { useAsMethods } from "../../kernels/contract.js";
import type { Clock, Timer } from "../../src/hal/clock.js";
import { MAX_SIZE } from "../../src/io/check.js";

const TICKS_RANGE = 2 ** 32;

function wholeMs(ms: number): number {
  if (typeof ms !== "number" || !(ms >= 0 && ms <= MAX_SIZE))
    throw new Error(`a duration must be from 0 to ${MAX_SIZE} ms, not ${ms}`);
  return Math.ceil(ms);
}

/**
 * Moddable's `time` and `timer` modules as a `Clock`. It counts microseconds where the SDK's `microseconds` module
 * is linked, as the manifests arrange on an ESP32 and an RP2040, and whole milliseconds elsewhere.
 */
export class ModdableClock implements Clock {
  private readonly time: typeof Time = Time;
  private readonly precise: boolean = Time.microseconds !== undefined;
  private reading: number = this.read();
  private elapsed: number = 0;

  /** The time since construction. With whole milliseconds, a pause of over 49 days between calls is counted short. */
  now(): number {
    const reading = this.read();
    let step = reading - this.reading;
    // A board's ticks wrap at 32 bits. Any other reading is the time of day, which can be set back.
    if (step < 0) step = !this.precise && reading < TICKS_RANGE ? step + TICKS_RANGE : 0;
    this.reading = reading;
    this.elapsed += step;
    return this.precise ? this.elapsed / 1000 : this.elapsed;
  }

  /** Blocks for at least `ms`. With whole milliseconds, that can be up to 2 ms more. */
  delay(ms: number): void {
    const whole = wholeMs(ms);
    // FreeRTOS counts the tick under way as a whole one, so a sleep can end up to 1 ms early.
    if (!this.precise) return whole ? HostTimer.delay(whole + 1) : undefined;
    const end = this.now() + ms;
    if (ms >= 1) HostTimer.delay(Math.floor(ms));
    while (this.now() < end);
  }

  /** The period is rounded up to a whole millisecond, and is at least one. @allocates */
  every(ms: number, callback: () => void): Timer {
    // The host would take a period of 0 to mean once.
    const timer = HostTimer.repeat(() => callback(), wholeMs(ms) || 1);
    return { close: () => HostTimer.clear(timer) };
  }

  private read(): number {
    return this.precise ? (this.time.microseconds as number) : this.time.ticks;
  }
}

useAsMethods(ModdableClock.prototype, {
  now: inFront(clockNowFront, ModdableClock.prototype.now),
});
