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
