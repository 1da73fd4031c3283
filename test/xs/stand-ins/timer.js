// The SDK's `timer` module as on an ESP32: whole milliseconds, and no drift, so a late timer catches up.
import { board } from "./board.js";

const tick = () => Math.floor(board.clock.now());

export default class Timer {
  constructor(callback, delay, period) {
    this.callback = callback;
    this.due = tick() + (delay | 0);
    this.period = period | 0;
    this.cleared = false;
    board.clock.add(this);
  }

  dueAt() {
    return this.due;
  }

  fire() {
    this.due += this.period;
    if (!this.period) Timer.clear(this);
    this.callback.call(undefined, this);
  }

  static set(callback, delay, period) {
    return new Timer(callback, delay, period);
  }

  static repeat(callback, period) {
    return new Timer(callback, period, period);
  }

  /** With no delay the timer rests until it is scheduled again. */
  static schedule(timer, delay, period) {
    if (timer.cleared) throw new SyntaxError("C: xsGetHostData: no host data");
    timer.due = delay === undefined ? Infinity : tick() + (delay | 0);
    timer.period = delay === undefined ? -1 : period | 0;
  }

  static clear(timer) {
    if (timer) timer.cleared = true;
    board.clock.remove(timer);
  }

  /** FreeRTOS counts the tick under way as a whole one, so this can end up to 1 ms early. */
  static delay(ms) {
    board.clock.delay(Math.max(0, tick() + (ms | 0) - board.clock.now()));
  }
}
