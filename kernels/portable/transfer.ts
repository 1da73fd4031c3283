import type { Front, Fronts } from "./front.js";

export * from "./binary.js";
export { checkInteger } from "./check.js";
export * from "./front.js";
export * from "./try-call.js";
export * from "./window.js";

// Each does the whole job of its namesake in src, for a stream that it knows and that has the room or the bytes.
export const writeAllFront: Front = undefined;
export const readExactFront: Front = undefined;
export const copyFront: Front = undefined;
export const readUntilFront: Front = undefined;
export const readLineFront: Front = undefined;
export const skipUntilFront: Front = undefined;
export const readBufFront: Front = undefined;
export const readBufExactFront: Front = undefined;
export const readToEndFront: Front = undefined;
export const readVectoredFront: Front = undefined;
export const writeVectoredFront: Front = undefined;
export const writeAllVectoredFront: Front = undefined;
export const sinkFronts: Fronts = undefined;
export const readBufCursorFronts: Fronts = undefined;
export const ringBufferFronts: Fronts = undefined;
export const binaryReaderFronts: Fronts = undefined;
export const binaryWriterFronts: Fronts = undefined;
export const sliceReaderFronts: Fronts = undefined;
export const cursorFronts: Fronts = undefined;
export const emptyFronts: Fronts = undefined;
export const repeatFronts: Fronts = undefined;
export const bufferPoolFronts: Fronts = undefined;
