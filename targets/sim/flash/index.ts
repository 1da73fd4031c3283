export { SimFlashChip } from "./chip.js";
export type { SimFlashChipOptions } from "./chip-options.js";
export { PowerCut, ProgrammedTwice, SimNorFlash, type SimNorFlashOptions } from "./nor-flash.js";
