import type { Fronts } from "./front.js";

/** For `Registers` on a `ModdableI2cDevice`: a call, the host's transfer included, takes no script. */
export const registerFronts: Fronts = undefined;
/** For a `ModdableI2cDevice`. They catch the host's exceptions without `try`, which takes memory from the C heap. */
export const i2cDeviceFronts: Fronts = undefined;
/** For an `Eeprom24Cxx` on such devices. */
export const eepromFronts: Fronts = undefined;
