// Reads lines from a UART, and sends each one back, numbered. After start-up it allocates nothing.
import Serial from "embedded:io/serial";
import config from "mc/config";
import { isError, writeAll, writeInteger, writeText } from "steadyio";
import { LineReader } from "steadyio/codec";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";

const MAX_LINE = 120;
/** The line, its number and its end. */
const MAX_REPLY = MAX_LINE + 20;

const uart = new Uart(new ModdableUartPort({ io: Serial, ...config.uart }));
const lines = new LineReader(uart, { maxLength: MAX_LINE });
let count = 0;

uart.onReadable = uart.onWritable = (): void => {
  // A line is taken only when its whole reply fits, so the writes below cannot block.
  while (!isError(uart.checkWritable(MAX_REPLY))) {
    const length = lines.next();
    if (!isError(length)) {
      writeInteger(uart, ++count);
      writeText(uart, ": ");
      writeAll(uart, lines.frame, 0, length);
    } else if (length.kind === "Overrun" || length.kind === "InvalidData") writeText(uart, length.message);
    else return;
    writeText(uart, "\r\n");
  }
};
