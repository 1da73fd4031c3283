// XS's kernels, in C. The types, and the contracts, are those of the portable ones.
import type * as Portable from "../../../src/kernels/index.js";

/** The XS compiler turns a call with a literal name into the C function of that name. */
declare function native<F>(name: string): F;

export const checkRange: typeof Portable.checkRange = native("steadyio_check_range");
export const copyBytes: typeof Portable.copyBytes = native("steadyio_copy_bytes");
export const findByte: typeof Portable.findByte = native("steadyio_find_byte");
export const findOtherByte: typeof Portable.findOtherByte = native("steadyio_find_other_byte");
export const equalBytes: typeof Portable.equalBytes = native("steadyio_equal_bytes");
export const xorBytes: typeof Portable.xorBytes = native("steadyio_xor_bytes");
export const updateCrc: typeof Portable.updateCrc = native("steadyio_update_crc");
export const ringWrite: typeof Portable.ringWrite = native("steadyio_ring_write");
export const ringRead: typeof Portable.ringRead = native("steadyio_ring_read");
export const readReceived: typeof Portable.readReceived = native("steadyio_read_received");
export const scanLine: typeof Portable.scanLine = native("steadyio_scan_line");
export const scanSlip: typeof Portable.scanSlip = native("steadyio_scan_slip");
export const scanCobs: typeof Portable.scanCobs = native("steadyio_scan_cobs");
export const scanNmea: typeof Portable.scanNmea = native("steadyio_scan_nmea");
export const nextFrame: typeof Portable.nextFrame = native("steadyio_next_frame");

// These touch a few bytes a call, so C would gain little.
export { findField, parseDecimal } from "../../../src/kernels/fields.js";
export { prepareNmea } from "../../../src/kernels/scan-nmea.js";
