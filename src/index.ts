/**
 * The I/O traits, errors, helpers and buffers.
 * @packageDocumentation
 */
export { BufferPool, type BufferPoolOptions } from "./buffer/buffer-pool.js";
export { IoSlices } from "./buffer/io-slices.js";
export type { ReadBufCursor } from "./buffer/read-buf-cursor.js";
export { ReadBuf } from "./buffer/read-buf.js";
export { RingBuffer } from "./buffer/ring-buffer.js";
export { type BinaryOptions, type BinaryReadError, BinaryReader } from "./io/binary-reader.js";
export { BinaryWriter } from "./io/binary-writer.js";
export { Blocking, type BlockingClock, type BlockingOptions } from "./io/blocking.js";
export { type BufferOptions, BufReader } from "./io/buf-reader.js";
export { BufWriter } from "./io/buf-writer.js";
export { BufferFull } from "./io/buffer-full.js";
export type { ByteOrder } from "./io/byte-order.js";
export { Chain } from "./io/chain.js";
export { copy } from "./io/copy.js";
export { Cursor } from "./io/cursor.js";
export * from "./io/device-errors.js";
export { Empty } from "./io/empty.js";
export type { ReadErrorOf, SeekErrorOf, Settled, WriteErrorOf } from "./io/error-of.js";
export { defineError, type ErrorKind, type IoError, isError, unwrap } from "./io/error.js";
export { PartialTransfer, readExact, type ReadExactError, writeAll } from "./io/exact.js";
export { writeFixed, writeHex, writeHexBytes, writeInteger } from "./io/format.js";
export {
  type CursorRead,
  hasDataLeft,
  readBuf,
  readBufExact,
  readLine,
  readToEnd,
  readUntil,
  skipUntil,
} from "./io/read-into.js";
export { Repeat } from "./io/repeat.js";
export type { Seek, SeekFrom } from "./io/seek.js";
export { Sink } from "./io/sink.js";
export { SliceReader } from "./io/slice-reader.js";
export { SliceWriter } from "./io/slice-writer.js";
export * from "./io/stream-errors.js";
export { type LentBuffer, Take } from "./io/take.js";
export { textLength, writeText } from "./io/text.js";
export type * from "./io/traits.js";
export { readVectored, writeAllVectored, writeVectored } from "./io/vectored.js";
export type { WholeSink, WholeSource, WriteError } from "./io/whole.js";
