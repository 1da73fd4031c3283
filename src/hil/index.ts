/**
 * The agent that serves a board's peripherals to tests on a PC.
 * @packageDocumentation
 */
export { HilAgent, type HilAgentOptions } from "./agent.js";
export type { HilFlashOptions, HilFlashRange } from "./flash-unit.js";
export type { HilI2cOptions } from "./i2c-unit.js";
export type { HilPinOptions } from "./pin-unit.js";
export { HIL_PROTOCOL_VERSION } from "./protocol.js";
export type { HilSpiOptions } from "./spi-unit.js";
export type { HilUartOptions } from "./uart-unit.js";
export type { HilPeripherals } from "./units.js";
