import type { Fronts } from "./front.js";

export { decodeAtField, findAtField, quoteArgument } from "./at-fields.js";
export * from "./console.js";
export { composeRequest, packValues, scanRtu, sealRtu, unpackValues } from "./modbus.js";
export * from "./scan-modem.js";

// The usual cases of the AT client's methods.
export const atClientFronts: Fronts = undefined;
export const exchangeFronts: Fronts = undefined;
