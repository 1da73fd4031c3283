import type * as Portable from "../portable/crc.js";

declare function native<F>(name: string): F;

export const updateCrc: typeof Portable.updateCrc = native("steadyio_update_crc");
export const resetCrc: typeof Portable.resetCrc = native("steadyio_reset_crc");
export const computeCrc: typeof Portable.computeCrc = native("steadyio_compute_crc");
export const crcValue: typeof Portable.crcValue = native("steadyio_crc_value");
