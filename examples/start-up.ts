// A release build restarts on an uncaught error and prints nothing, so a wiring fault would be a silent boot loop.
import { writeText } from "steadyio";
import type { Clock, UartPort } from "steadyio/hal";
import { Uart } from "steadyio/uart";

const REPEAT_MS = 2000;
const LONGEST_MESSAGE = 1024;

/** The part of a port's options that sending needs. */
export interface SendingOptions {
  readonly port?: number;
  readonly transmit?: number;
  readonly baud?: number;
}

/**
 * Opens the app's serial port, and starts the app on it. If either throws, the error is printed there instead, again
 * and again, for whoever opens a terminal later. It is thrown on if the port cannot even send.
 * @allocates
 */
export function startOrReport<App>(
  Port: new (options: SendingOptions) => UartPort,
  options: SendingOptions,
  clock: Clock,
  start: (clock: Clock, port: UartPort) => App,
): App | undefined {
  let port: UartPort | undefined;
  try {
    return start(clock, (port = new Port(options)));
  } catch (error) {
    port?.close();
    const sender = new Port({ port: options.port, transmit: options.transmit, baud: options.baud });
    const uart = new Uart(sender, { transmitBuffer: LONGEST_MESSAGE });
    const message = `start-up failed: ${error instanceof Error ? error.message : String(error)}\r\n`;
    const report = (): void => void writeText(uart, message);
    report();
    clock.every(REPEAT_MS, report);
    return undefined;
  }
}
