import type * as Portable from "../portable/crc.js";

declare function native<F>(name: string): F;

export const updateCrc: typeof Portable.updateCrc = native("steadyio_update_crc");
