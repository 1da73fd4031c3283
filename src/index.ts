/**
 * The I/O traits, errors, helpers and buffers.
 * @packageDocumentation
 */
export { RingBuffer } from "./buffer/ring-buffer.js";
export * from "./io/device-errors.js";
export { defineError, type ErrorKind, type IoError, isError, unwrap } from "./io/error.js";
export { PartialTransfer, readExact, type ReadExactError, writeAll } from "./io/exact.js";
export * from "./io/stream-errors.js";
export type * from "./io/traits.js";
export { Cursor } from "./io/cursor.js";
export { writeFixed, writeHex, writeHexBytes, writeInteger } from "./io/format.js";
export type { Seek, SeekFrom } from "./io/seek.js";
export { SliceReader } from "./io/slice-reader.js";
export { SliceWriter } from "./io/slice-writer.js";
export { textLength, writeText } from "./io/text.js";
export type { WholeRead, WholeWrite, WriteError } from "./io/whole.js";
