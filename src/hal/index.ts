/**
 * What a target provides: a UART port, SPI, I2C, pins and a clock.
 * @packageDocumentation
 */
export type { BusError } from "./bus-error.js";
export type { Clock, Timer } from "./clock.js";
export { BusClosed, BusFailed, BusStuck } from "./errors.js";
export type { I2cBus, I2cDevice } from "./i2c.js";
export { FramingError, LineBreak, type LineError, LinePause, ParityError } from "./line-errors.js";
export { checkLine, type Line, type LineSettings } from "./line-settings.js";
export type { InputPin, Level, OutputPin } from "./pin.js";
export { type SpiBus, SpiDevice } from "./spi.js";
export type { LineControl, UartListener, UartPort } from "./uart-port.js";
