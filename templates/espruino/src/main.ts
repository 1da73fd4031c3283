import { EndOfStream, isError, WouldBlock } from "steadyio";
import { LineReader } from "steadyio/codec";
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";

const uart = new Uart(new EspruinoUartPort(Serial2, { baud: 9600, rx: D16, tx: D17 }));
const lines = new LineReader(uart, { maxLength: 120 });

uart.onReadable = (): void => {
  for (let line = lines.next(); line !== WouldBlock && line !== EndOfStream; line = lines.next()) {
    if (isError(line)) print("error: " + line.message);
    // Quoted, so that control characters from the wire stay text on your terminal.
    else print(JSON.stringify(String.fromCharCode(...lines.frame.subarray(0, line))));
  }
};
