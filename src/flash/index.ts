/**
 * NOR flash: SPI chips, regions and streams, and a log that survives power cuts.
 * @packageDocumentation
 */
export * from "./errors.js";
export { FlashLog, type FlashLogOptions } from "./flash-log.js";
export { FlashLogReader, type FlashLogReaderOptions } from "./flash-log-reader.js";
export { FlashRegion, type FlashRegionOptions } from "./flash-region.js";
export { FlashStream, type FlashStreamOptions } from "./flash-stream.js";
export type { EraseType, FlashGeometry } from "./geometry.js";
export * from "./log-errors.js";
export { checkFlashRange, Misaligned, type NorFlash, OutOfBounds } from "./nor-flash.js";
export { parseSfdp } from "./sfdp.js";
export { SpiNor } from "./spi-nor.js";
export type { SpiNorOptions } from "./spi-nor-options.js";
