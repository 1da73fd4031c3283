/**
 * The I/O traits, errors, helpers and buffers.
 * @packageDocumentation
 */
export { BufferPool, type BufferPoolOptions } from "./buffer/buffer-pool.js";
export { IoSlices } from "./buffer/io-slices.js";
export type { ReadBufCursor } from "./buffer/read-buf-cursor.js";
export { ReadBuf } from "./buffer/read-buf.js";
export { RingBuffer } from "./buffer/ring-buffer.js";
export { type BinaryOptions, type BinaryReadError, BinaryReader } from "./io/binary/binary-reader.js";
export { BinaryWriter } from "./io/binary/binary-writer.js";
export { Blocking, type BlockingClock, type BlockingOptions } from "./io/adapters/blocking.js";
export { type BufferOptions, BufReader } from "./io/adapters/buf-reader.js";
export { BufWriter } from "./io/adapters/buf-writer.js";
export { BufferFull } from "./io/errors/buffer-full.js";
export { BIG_ENDIAN, type ByteOrder, LITTLE_ENDIAN } from "./io/binary/byte-order.js";
export { Chain } from "./io/adapters/chain.js";
export { copy } from "./io/transfer/copy.js";
export { Cursor } from "./io/adapters/cursor.js";
export * from "./io/errors/device-errors.js";
export { Empty } from "./io/adapters/empty.js";
export type { ReadErrorOf, SeekErrorOf, Settled, WriteErrorOf } from "./io/traits/error-of.js";
export { defineError, type ErrorKind, type IoError, isError, unwrap } from "./io/errors/error.js";
export { PartialTransfer, readExact, type ReadExactError, writeAll } from "./io/transfer/exact.js";
export * from "./io/frame-helpers.js";
export { PAD_SPACE, PAD_ZERO, writeFixed, writeHex, writeHexBytes, writeInteger } from "./io/text/format.js";
export {
  type CursorRead,
  hasDataLeft,
  readBuf,
  readBufExact,
  readLine,
  readToEnd,
  readUntil,
  skipUntil,
} from "./io/transfer/read-into.js";
export { Repeat } from "./io/adapters/repeat.js";
export { type Seek, SEEK_CURRENT, SEEK_END, SEEK_START, type SeekFrom } from "./io/traits/seek.js";
export { Sink } from "./io/adapters/sink.js";
export { SliceReader } from "./io/adapters/slice-reader.js";
export { SliceWriter } from "./io/adapters/slice-writer.js";
export * from "./io/errors/stream-errors.js";
export { type LentBuffer, Take } from "./io/adapters/take.js";
export { writeText } from "./io/text/text.js";
export type * from "./io/traits/traits.js";
export { readVectored, writeAllVectored, writeVectored } from "./io/transfer/vectored.js";
export type { WholeSink, WholeSource, WriteError } from "./io/traits/whole.js";
