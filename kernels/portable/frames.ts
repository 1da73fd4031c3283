export { findField, parseDecimal } from "./fields.js";
export * from "./gate.js";
export { deliverFrames, nextFrame } from "./next-frame.js";
export { scanCobs } from "./scan-cobs.js";
export { scanLine } from "./scan-line.js";
export { prepareNmea, scanNmea } from "./scan-nmea.js";
export { scanSlip } from "./scan-slip.js";
