// Opens the board's serial port, and starts the app on it.
import config from "mc/config";
import { writeText } from "steadyio";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { Uart } from "steadyio/uart";
import { echoLines } from "./echo.js";

let uart: Uart | undefined;
try {
  uart = new Uart(new InterruptUartPort(config.uart));
  echoLines(uart);
} catch (error) {
  // A release build would restart, and print nothing. If the port's own options were refused, the fewest may still do.
  const { port, transmit, baud } = config.uart;
  uart ??= new Uart(new InterruptUartPort({ port, transmit, baud }));
  writeText(uart, `start-up failed: ${(error as Error).message}\r\n`);
}
