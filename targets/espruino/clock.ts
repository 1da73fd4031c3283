import type { Clock, Timer } from "../../src/hal/clock.js";

function checkDuration(ms: number): void {
  if (!(ms >= 0 && ms < Infinity)) throw new Error("a duration must be 0 ms or more, not " + ms);
}

/** The board's time, counted from construction. It stands still over a `setTime` that goes back. */
export class EspruinoClock implements Clock {
  private origin: number = getTime();
  private latest: number = 0;

  now(): number {
    const time = getTime();
    if (time - this.origin < this.latest) this.origin = time - this.latest;
    else this.latest = time - this.origin;
    return this.latest * 1000;
  }

  delay(ms: number): void {
    checkDuration(ms);
    const start = this.now();
    while (this.now() - start < ms);
  }

  every(ms: number, callback: () => void): Timer {
    checkDuration(ms);
    let id: number | undefined = setInterval(callback, ms);
    return {
      close(): void {
        // Espruino reuses an id, and refuses `undefined`.
        if (id !== undefined) clearInterval(id);
        id = undefined;
      },
    };
  }
}
