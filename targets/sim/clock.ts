import type { Clock, Timer } from "../../src/hal/clock.js";

/** Something that the simulated event loop runs when its time comes. */
export interface SimEventSource {
  /** The time of its next event, or `Infinity`. */
  dueAt(): number;
  fire(): void;
}

function checkDuration(ms: number): void {
  if (!(ms >= 0 && ms < Infinity)) throw new Error("a duration must be 0 ms or more, not " + ms);
}

class SimTimer implements Timer, SimEventSource {
  private readonly clock: SimClock;
  private readonly period: number;
  private readonly callback: () => void;
  private next: number;

  constructor(clock: SimClock, period: number, callback: () => void) {
    this.clock = clock;
    this.period = period;
    this.callback = callback;
    this.next = clock.now() + period;
  }

  dueAt(): number {
    return this.next;
  }

  fire(): void {
    this.next = this.clock.now() + this.period;
    this.callback();
  }

  close(): void {
    this.clock.remove(this);
  }
}

/** Virtual time, and the event loop that runs in it. Time passes only in `run`, `delay` and bus transfers. */
export class SimClock implements Clock {
  private time: number = 0;
  private readonly sources: SimEventSource[] = [];

  now(): number {
    return this.time;
  }

  /** Lets time pass as a busy program does: wires keep moving, but no callback runs. */
  delay(ms: number): void {
    checkDuration(ms);
    this.time += ms;
  }

  /** @allocates */
  every(ms: number, callback: () => void): Timer {
    checkDuration(ms);
    // A period of 0 would hold virtual time still for ever.
    const timer = new SimTimer(this, Math.max(ms, 0.001), callback);
    this.add(timer);
    return timer;
  }

  /** Runs the event loop for `ms`. A callback that blocks can carry the time further. */
  run(ms: number): void {
    checkDuration(ms);
    const end = this.time + ms;
    for (;;) {
      let first: SimEventSource | undefined;
      let firstAt = Infinity;
      for (let i = 0; i < this.sources.length; i++) {
        const at = this.sources[i].dueAt();
        if (at < firstAt) {
          first = this.sources[i];
          firstAt = at;
        }
      }
      if (!first || firstAt > end) break;
      this.time = Math.max(this.time, firstAt);
      first.fire();
    }
    this.time = Math.max(this.time, end);
  }

  /** Adds a simulated part to the event loop. @allocates */
  add(source: SimEventSource): void {
    this.sources.push(source);
  }

  /** Takes a part out of the event loop, if it is there. */
  remove(source: SimEventSource): void {
    const index = this.sources.indexOf(source);
    if (index < 0) return;
    for (let i = index + 1; i < this.sources.length; i++) this.sources[i - 1] = this.sources[i];
    this.sources.pop();
  }
}
