import type { Front } from "./front.js";

export { withBlock } from "./block.js";
export * from "./format.js";
export { parseDecimal, parseHex } from "./parse.js";
export * from "./utf8.js";

// Each does the whole job of its namesake in src/io/text, unless the text is longer than a block.
export const writeTextFront: Front = undefined;
export const writeIntegerFront: Front = undefined;
export const writeHexFront: Front = undefined;
export const writeHexBytesFront: Front = undefined;
export const writeFixedFront: Front = undefined;
