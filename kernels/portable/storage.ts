import type { Front } from "./front.js";

export { stageRecord, takeRecord } from "./records.js";
export { findEntry } from "./settings.js";

// Each does the whole job of its namesake in src/flash, for a range that needs no special care on idle flash.
export const spiNorReadFront: Front = undefined;
export const spiNorProgramFront: Front = undefined;
export const flashRegionReadFront: Front = undefined;
export const flashRegionProgramFront: Front = undefined;
export const flashStreamReadFront: Front = undefined;
export const flashStreamWriteFront: Front = undefined;
export const logTailWriteFront: Front = undefined;
export const flashLogReaderNextFront: Front = undefined;
export const flashSettingsGetFront: Front = undefined;
export const flashSettingsNextKeyFront: Front = undefined;
