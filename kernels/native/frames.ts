import type * as Portable from "../portable/frames.js";

declare function native<F>(name: string): F;

export const scanLine: typeof Portable.scanLine = native("steadyio_scan_line");
export const scanSlip: typeof Portable.scanSlip = native("steadyio_scan_slip");
export const scanCobs: typeof Portable.scanCobs = native("steadyio_scan_cobs");
export const scanNmea: typeof Portable.scanNmea = native("steadyio_scan_nmea");
export const nextFrame: typeof Portable.nextFrame = native("steadyio_next_frame");
export const deliverFrames: typeof Portable.deliverFrames = native("steadyio_deliver_frames");

export * from "../portable/gate.js";
export { findField, parseDecimal, prepareNmea } from "../portable/frames.js";
