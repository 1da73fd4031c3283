/**
 * Register access, typed register maps, a bus scan, and drivers for the TMP102 and 24Cxx EEPROMs.
 * @packageDocumentation
 */
export {
  Eeprom24Cxx,
  type Eeprom24CxxOptions,
  type EepromError,
  EepromNotWritten,
  EepromTimedOut,
} from "./eeprom.js";
export {
  type Access,
  type AccessOf,
  defineRegisterMap,
  type Field,
  type FieldDeclaration,
  type FieldLayout,
  type RegisterDeclaration,
  type RegisterMap,
  type RegisterWidth,
} from "./register-map.js";
export { PecMismatch, Registers, type RegistersOptions, RegisterTimedOut } from "./registers.js";
export { scan } from "./scan.js";
export { Tmp102, type Tmp102Options } from "./tmp102.js";
