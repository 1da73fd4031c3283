export { SimI2cBus, type SimI2cBusOptions, type SimI2cChip } from "./bus.js";
export { SimEeprom24Cxx, type SimEeprom24CxxOptions } from "./eeprom.js";
export { SimRegisterChip, type SimRegisterChipOptions } from "./register-chip.js";
export { SimTmp102, type SimTmp102Options } from "./tmp102.js";
