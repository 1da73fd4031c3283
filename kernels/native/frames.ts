import type * as Portable from "../portable/frames.js";

declare function native<F>(name: string): F;

export const sumBytes: typeof Portable.sumBytes = native("steadyio_sum_bytes");
export const negatedSumBytes: typeof Portable.negatedSumBytes = native("steadyio_negated_sum_bytes");
export const invertedSumBytes: typeof Portable.invertedSumBytes = native("steadyio_inverted_sum_bytes");
export const fletcher256Bytes: typeof Portable.fletcher256Bytes = native("steadyio_fletcher256_bytes");
export const fletcher255Bytes: typeof Portable.fletcher255Bytes = native("steadyio_fletcher255_bytes");

export const scanLine: typeof Portable.scanLine = native("steadyio_scan_line");
export const scanSlip: typeof Portable.scanSlip = native("steadyio_scan_slip");
export const scanCobs: typeof Portable.scanCobs = native("steadyio_scan_cobs");
export const scanNmea: typeof Portable.scanNmea = native("steadyio_scan_nmea");
export const scanDelimited: typeof Portable.scanDelimited = native("steadyio_scan_delimited");
export const scanRaw: typeof Portable.scanRaw = native("steadyio_scan_raw");
export const scanPacket: typeof Portable.scanPacket = native("steadyio_scan_packet");
export const scanMixed: typeof Portable.scanMixed = native("steadyio_scan_mixed");
export const nextFrame: typeof Portable.nextFrame = native("steadyio_next_frame");
export const deliverFrames: typeof Portable.deliverFrames = native("steadyio_deliver_frames");
export const pollReply: typeof Portable.pollReply = native("steadyio_poll_reply");

export const encodeLine: typeof Portable.encodeLine = native("steadyio_encode_line");
export const encodeDelimited: typeof Portable.encodeDelimited = native("steadyio_encode_delimited");
export const encodeSlip: typeof Portable.encodeSlip = native("steadyio_encode_slip");
export const encodeCobs: typeof Portable.encodeCobs = native("steadyio_encode_cobs");
export const encodeNmea: typeof Portable.encodeNmea = native("steadyio_encode_nmea");
export const encodePacket: typeof Portable.encodePacket = native("steadyio_encode_packet");
export const writeFrame: typeof Portable.writeFrame = native("steadyio_write_frame");

export const nmeaIsType: typeof Portable.nmeaIsType = native("steadyio_nmea_is_type");
export const nmeaFieldOffset: typeof Portable.nmeaFieldOffset = native("steadyio_nmea_field_offset");
export const nmeaFieldLength: typeof Portable.nmeaFieldLength = native("steadyio_nmea_field_length");
export const nmeaCharacter: typeof Portable.nmeaCharacter = native("steadyio_nmea_character");
export const nmeaDecimal: typeof Portable.nmeaDecimal = native("steadyio_nmea_decimal");
export const nmeaInteger: typeof Portable.nmeaInteger = native("steadyio_nmea_integer");
export const nmeaHex: typeof Portable.nmeaHex = native("steadyio_nmea_hex");
export const nmeaCoordinate: typeof Portable.nmeaCoordinate = native("steadyio_nmea_coordinate");
export const nmeaTime: typeof Portable.nmeaTime = native("steadyio_nmea_time");
export const nmeaDate: typeof Portable.nmeaDate = native("steadyio_nmea_date");

export const draftBegin: typeof Portable.draftBegin = native("steadyio_draft_begin");
export const draftEmpty: typeof Portable.draftEmpty = native("steadyio_draft_empty");
export const draftText: typeof Portable.draftText = native("steadyio_draft_text");
export const draftDecimal: typeof Portable.draftDecimal = native("steadyio_draft_decimal");
export const draftInteger: typeof Portable.draftInteger = native("steadyio_draft_integer");
export const draftLatitude: typeof Portable.draftLatitude = native("steadyio_draft_latitude");
export const draftLongitude: typeof Portable.draftLongitude = native("steadyio_draft_longitude");

export * from "../portable/gate.js";
export { setTypes as prepareNmea } from "../portable/nmea-phase.js";
