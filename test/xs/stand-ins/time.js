// The SDK's `time` module as on an ESP32: whole milliseconds, in a signed 32-bit number that wraps.
import { board } from "./board.js";

const READ_MS = 0.01;

export default class Time {
  static get ticks() {
    return (board.firstTick + Math.floor(board.clock.now())) | 0;
  }

  /** What the SDK's `microseconds` module adds. Reading it takes time, or a loop that waits on it would never end. */
  static get microseconds() {
    if (!board.hasMicroseconds) return undefined;
    board.clock.delay(READ_MS);
    return Math.floor(board.clock.now() * 1000);
  }
}
