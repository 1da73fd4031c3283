import { Overrun, WouldBlock } from "steadyio";
import { FramingError, LineBreak, LinePause, ParityError } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import { textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";

export const MARKS = [Overrun, FramingError, ParityError, LineBreak, LinePause];

export function open(options, lineControl) {
  const port = new ManualPort();
  port.lineControl = lineControl;
  return { port, uart: new Uart(port, Object.assign({ receiveBuffer: 4, transmitBuffer: 4 }, options)) };
}

/** Reads up to `limit` bytes as text, with `|` for each Overrun, F, P and B for line errors, and a space for a pause. */
export function take(uart, limit = 1000) {
  const buf = new Uint8Array(1);
  let text = "";
  for (let result; limit > 0 && (result = uart.read(buf)) !== WouldBlock && result !== 0;) {
    if (result === 1) limit--;
    text += result === 1 ? textOf(buf) : "|FPB "[MARKS.indexOf(result)];
  }
  return text;
}
