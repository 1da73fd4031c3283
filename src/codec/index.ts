/**
 * Frame readers and writers for serial protocols, and CRCs.
 * @packageDocumentation
 */
export { CobsReader, CobsWriter, type CobsWriterOptions } from "./cobs.js";
export * from "./crc.js";
export { BadChecksum, FrameTooLong, MalformedFrame } from "./errors.js";
export type { FrameOptions, FrameReader } from "./frame-reader.js";
export { type FrameSink, type FrameWriter, PayloadTooLong, Unframeable } from "./frame-writer.js";
export { LineReader } from "./line-reader.js";
export { LineWriter, type LineWriterOptions } from "./line-writer.js";
export { BadField, EmptyField, type FieldError, NmeaReader, type NmeaReaderOptions } from "./nmea-reader.js";
export { SlipReader, SlipWriter } from "./slip.js";
