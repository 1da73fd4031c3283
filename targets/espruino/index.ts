/**
 * The UART port, SPI, I2C, pins, clock and internal flash of an Espruino board. Its types need `@types/espruino`.
 * @packageDocumentation
 */
export { EspruinoClock } from "./clock.js";
export { EspruinoFlash, type EspruinoFlashOptions } from "./flash.js";
export { EspruinoI2cBus, type EspruinoI2cBusOptions } from "./i2c-bus.js";
export { EspruinoInputPin, type EspruinoInputPinOptions } from "./input-pin.js";
export { EspruinoOutputPin, type EspruinoOutputPinOptions } from "./output-pin.js";
export { EspruinoSpiBus, type EspruinoSpiBusOptions } from "./spi-bus.js";
export type { EspruinoUartPortOptions } from "./serial-setup.js";
export { EspruinoUartPort } from "./uart-port.js";
