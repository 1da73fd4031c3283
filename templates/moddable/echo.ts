// The app itself. It knows nothing of the board, so it also runs on the simulator.
import { type IoError, writeInteger, writeText } from "steadyio";
import { LineReader } from "steadyio/codec";
import type { Uart } from "steadyio/uart";

const MAX_LINE = 120;
/** The line, its number and its end. */
const MAX_REPLY = MAX_LINE + 20;
// A preloaded function would copy a string literal each time it ran.
const SEPARATOR = ": ";
const LINE_END = "\r\n";

/** Sends each line back, numbered, and says what was lost. After this call it allocates nothing. @allocates */
export function echoLines(uart: Uart): void {
  const lines = new LineReader(uart, { maxLength: MAX_LINE });
  let count = 0;

  function onLine(line: Uint8Array, length: number): void {
    writeInteger(uart, ++count);
    writeText(uart, SEPARATOR);
    uart.write(line, 0, length);
    endReply();
  }

  function onLoss(loss: IoError): void {
    writeText(uart, loss.message);
    endReply();
  }

  // Lines wait in the UART while a whole reply would not fit, so the writes above cannot fall short.
  function endReply(): void {
    writeText(uart, LINE_END);
    if (!uart.checkWritable(MAX_REPLY)) return;
    lines.unsubscribe();
    uart.onWritable = listen;
  }

  function listen(): void {
    if (uart.checkWritable(MAX_REPLY)) return;
    uart.onWritable = undefined;
    // eslint-disable-next-line steadyio/no-allocation -- on a Uart, subscribing again allocates nothing
    lines.subscribe(onLine, onLoss);
  }

  listen();
}
