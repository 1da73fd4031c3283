/**
 * Frame readers and writers for serial protocols, and CRCs.
 * @packageDocumentation
 */
export * from "./checksums.js";
export { CobsReader, CobsWriter, type CobsWriterOptions } from "./cobs.js";
export * from "./crc.js";
export {
  BadChecksum,
  BadField,
  EmptyField,
  type FieldError,
  FrameTooLong,
  MalformedFrame,
} from "./errors.js";
export type { FrameOptions, FrameReader } from "./frame-reader.js";
export { type FrameWriter, PayloadTooLong, Unframeable } from "./frame-writer.js";
export { FrameSplitter, type SplitReader } from "./frame-splitter.js";
export type { LineEnding } from "./line-ending.js";
export { LineReader, type LineReaderOptions } from "./line-reader.js";
export { LineWriter, type LineWriterOptions } from "./line-writer.js";
export { NmeaReader, type NmeaReaderOptions } from "./nmea-reader.js";
export { SlipReader, SlipWriter } from "./slip.js";
export { type DelimitedOptions, DelimitedReader, DelimitedWriter } from "./delimited.js";
export { NmeaWriter, type NmeaWriterOptions } from "./nmea-writer.js";
export {
  type PacketChecksum,
  type PacketCrc,
  type PacketFormat,
  type PacketLength,
  type PacketOptions,
  RTCM3,
  UBX,
} from "./packet-format.js";
export { PacketReader } from "./packet-reader.js";
export { PacketWriter } from "./packet-writer.js";
export { NoReply, ReplyWaiter, type ReplyWaiterOptions } from "./reply-waiter.js";
export { SilenceReader, type SilenceReaderOptions } from "./silence-reader.js";
export { forEachFrame } from "./for-each-frame.js";
