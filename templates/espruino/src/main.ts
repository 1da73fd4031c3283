import type { IoError } from "steadyio";
import { LineReader } from "steadyio/codec";
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";

const uart = new Uart(new EspruinoUartPort(Serial2, { baud: 9600, rx: D16, tx: D17 }));
const lines = new LineReader(uart, { maxLength: 120 });

function onLine(line: Uint8Array, length: number): void {
  // Quoted, so that control characters from the wire stay text on your terminal.
  print(JSON.stringify(String.fromCharCode(...line.subarray(0, length))));
}

function onLoss(error: IoError): void {
  print("error: " + error.message);
}

lines.subscribe(onLine, onLoss);
