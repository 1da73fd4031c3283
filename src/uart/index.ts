/**
 * A buffered serial port.
 * @packageDocumentation
 */
export { Uart, type UartError, type UartOptions } from "./uart.js";
