/**
 * NOR flash: SPI chips, regions and streams, and a log and settings that survive power cuts.
 * @packageDocumentation
 */
export * from "./errors.js";
export { FlashLog, type FlashLogOptions } from "./stores/flash-log.js";
export { FlashLogReader, type FlashLogReaderOptions } from "./stores/flash-log-reader.js";
export { FlashRegion, type FlashRegionOptions } from "./flash-region.js";
export { FlashStream, type FlashStreamOptions } from "./flash-stream.js";
export type { EraseType, FlashGeometry } from "./chip/geometry.js";
export * from "./stores/log-errors.js";
export { FlashSettings, type FlashSettingsOptions } from "./stores/settings.js";
export * from "./stores/settings-errors.js";
export { checkFlashRange, Misaligned, type NorFlash, OutOfBounds } from "./nor-flash.js";
export { parseSfdp } from "./chip/sfdp.js";
export { SpiNor } from "./chip/spi-nor.js";
export type { SpiNorOptions } from "./chip/spi-nor-options.js";
