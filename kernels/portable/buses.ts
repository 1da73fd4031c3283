import type { Front } from "./front.js";

// Each does the whole job of a method of SpiDevice, or of a class in targets/moddable, for arguments that are in order.
// Where those catch a host's exceptions with `try`, which on XS takes memory from the C heap, these take none.
export const spiDeviceWriteFront: Front = undefined;
export const spiDeviceTransferFront: Front = undefined;
export const spiDeviceWriteReadFront: Front = undefined;
export const spiDeviceWriteWriteFront: Front = undefined;
export const spiWriteFront: Front = undefined;
export const spiReadFront: Front = undefined;
export const spiTransferFront: Front = undefined;
export const pinWriteFront: Front = undefined;
export const pinReadFront: Front = undefined;
export const partitionReadFront: Front = undefined;
export const partitionProgramFront: Front = undefined;
export const clockNowFront: Front = undefined;
