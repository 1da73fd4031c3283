export { decodeAtField, findAtField, quoteArgument } from "./at-fields.js";
export * from "./console.js";
export * from "./modbus.js";
export * from "./scan-modem.js";
