// The SDK's `time` module as on an ESP32: whole milliseconds, in a signed 32-bit number that wraps.
import { board } from "./board.js";

export default class Time {
  static get ticks() {
    return (board.firstTick + Math.floor(board.clock.now())) | 0;
  }
}
