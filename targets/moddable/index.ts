/**
 * The HAL on Moddable's ECMA-419 classes. Each class comes in through its options, so an app links only the
 * native drivers that it names.
 * @packageDocumentation
 */
export { ModdableClock } from "./clock.js";
export { ModdableFlash, type ModdablePartition } from "./flash.js";
export type { ModdableIoClass, ModdableSpecifier } from "./host.js";
export { ModdableI2cBus, type ModdableI2cBusOptions } from "./i2c-bus.js";
export { ModdableInputPin, type ModdableInputPinOptions } from "./input-pin.js";
export { ModdableOutputPin, type ModdableOutputPinOptions } from "./output-pin.js";
export { ModdableSpiBus, type ModdableSpiBusOptions } from "./spi-bus.js";
export { ModdableUartPort, type ModdableUartPortOptions } from "./uart-port.js";
