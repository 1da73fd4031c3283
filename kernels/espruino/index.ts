// Espruino's kernels. It interprets source text, so each statement costs as much as a built-in that handles a
// whole range. The views and strings that these make are freed at once.
export * from "../portable/index.js";
export { copyBytes, equalBytes, findByte, findOtherByte, xorBytes } from "./bytes.js";
export { updateCrc } from "./crc.js";
export { readReceived, ringRead } from "./ring.js";
export { scanCobs } from "./scan-cobs.js";
export { scanNmea, prepareNmea } from "./scan-nmea.js";
export { scanSlip } from "./scan-slip.js";
