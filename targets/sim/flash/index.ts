export { SimFlashChip } from "./chip.js";
export type { SimChipMode } from "./chip-modes.js";
export type { SimFlashChipOptions } from "./chip-options.js";
export {
  type FailedEffect,
  type Misread,
  PowerCut,
  ProgrammedTwice,
  SimNorFlash,
  type SimNorFlashOptions,
  SimulatedFailure,
} from "./nor-flash.js";
