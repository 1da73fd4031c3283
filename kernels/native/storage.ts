import type { Front } from "../portable/front.js";
import type * as Portable from "../portable/storage.js";

declare function native<F>(name: string): F;

export const stageRecord: typeof Portable.stageRecord = native("steadyio_stage_record");
export const takeRecord: typeof Portable.takeRecord = native("steadyio_take_record");
export const findEntry: typeof Portable.findEntry = native("steadyio_find_entry");

export const spiNorReadFront: Front = native("steadyio_spi_nor_read");
export const spiNorProgramFront: Front = native("steadyio_spi_nor_program");
export const flashRegionReadFront: Front = native("steadyio_flash_region_read");
export const flashRegionProgramFront: Front = native("steadyio_flash_region_program");
export const flashStreamReadFront: Front = native("steadyio_flash_stream_read");
export const flashStreamWriteFront: Front = native("steadyio_flash_stream_write");
export const logTailWriteFront: Front = native("steadyio_log_tail_write");
export const flashLogReaderNextFront: Front = native("steadyio_flash_log_reader_next");
export const flashSettingsGetFront: Front = native("steadyio_flash_settings_get");
export const flashSettingsNextKeyFront: Front = native("steadyio_flash_settings_next_key");
