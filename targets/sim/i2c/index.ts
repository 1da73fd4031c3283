export { SimI2cBus, type SimI2cBusOptions, type SimI2cChip } from "./bus.js";
export { SimTmp102, type SimTmp102Options } from "./tmp102.js";
