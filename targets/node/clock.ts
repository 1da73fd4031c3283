import type { Clock, Timer } from "../../src/hal/clock.js";

/** Node's timers take a longer period as 1 ms. */
const MAX_PERIOD_MS = 0x7fffffff;

function checkDuration(ms: number): void {
  if (!(typeof ms === "number" && ms >= 0 && ms <= MAX_PERIOD_MS))
    throw new Error(`a duration must be from 0 to ${MAX_PERIOD_MS} ms, not ${ms}`);
}

/** Real time on Node. A running timer keeps the process alive. */
export class NodeClock implements Clock {
  private readonly neverSignalled: Int32Array = new Int32Array(new SharedArrayBuffer(4));

  now(): number {
    return performance.now();
  }

  /** Puts the thread to sleep. */
  delay(ms: number): void {
    checkDuration(ms);
    const end = this.now() + ms;
    for (let left = ms; left > 0; left = end - this.now()) Atomics.wait(this.neverSignalled, 0, 0, left);
  }

  every(ms: number, callback: () => void): Timer {
    checkDuration(ms);
    const interval = setInterval(callback, ms);
    return { close: () => clearInterval(interval) };
  }
}
