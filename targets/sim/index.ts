/**
 * A board in virtual time, simulated parts, and test doubles. It runs on all three engines.
 * @packageDocumentation
 */
export { SimBoard, type SimBoardOptions } from "./board.js";
export { SimClock, type SimEventSource } from "./clock.js";
export * from "./doubles/index.js";
export * from "./flash/index.js";
export * from "./i2c/index.js";
export { SimPin } from "./pin.js";
export { SimSpiBus, type SimSpiBusOptions, type SimSpiChip } from "./spi-bus.js";
export * from "./uart/index.js";
