// Espruino's kernels. It interprets source text, so each statement costs as much as a built-in that handles a
// whole range. The views and strings that these make are freed at once.
export * from "../portable/index.js";
export { copyBytes, equalBytes, findByte, findOtherByte, xorBytes } from "./bytes.js";
export { updateCrc } from "./crc.js";
export { inFront } from "./front.js";
export { closeGate, nextFrame } from "./gate.js";
export { openLineGate } from "./line-gate.js";
export {
  nmeaCharacter,
  nmeaCoordinate,
  nmeaDecimal,
  nmeaFieldLength,
  nmeaHex,
  nmeaInteger,
  nmeaIsType,
  nmeaTime,
} from "./nmea-fields.js";
export { parseDecimal, parseHex } from "./parse.js";
export { readReceived, ringRead, ringWrite } from "./ring.js";
export { openCobsGate, scanCobs } from "./scan-cobs.js";
export { scanLine } from "./scan-line.js";
export { openNmeaGate, prepareNmea, scanNmea } from "./scan-nmea.js";
export { openSlipGate, scanSlip } from "./scan-slip.js";
export { writeQueued } from "./streams.js";
export {
  equalsText,
  putFixed,
  putHex,
  putInteger,
  putText,
  putTextPart,
  startsWithText,
  textLength,
  writeTextFront,
} from "./text.js";
export {
  fletcher255Bytes,
  fletcher256Bytes,
  invertedSumBytes,
  negatedSumBytes,
  sumBytes,
} from "./checksums.js";
export { encodeCobs, encodeNmea, encodeSlip } from "./encoders.js";
