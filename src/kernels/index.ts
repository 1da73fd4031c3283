// The portable kernels. Code imports them as "#kernels", which each build points at its engine's fastest set.
export * from "./bytes.js";
export { updateCrc } from "./crc.js";
export { readReceived } from "./read-received.js";
export * from "./ring.js";
export * from "./fields.js";
export { nextFrame } from "./next-frame.js";
export { scanCobs } from "./scan-cobs.js";
export { scanLine } from "./scan-line.js";
export { scanNmea, prepareNmea } from "./scan-nmea.js";
export { scanSlip } from "./scan-slip.js";
