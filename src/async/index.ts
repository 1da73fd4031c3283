/**
 * Promises over the synchronous streams, and the way back. Promises allocate; buffers never grow.
 * @packageDocumentation
 */
export { type AsyncReadError, AsyncReader, type AsyncReaderOptions } from "./async-reader.js";
export { type AsyncWriteError, AsyncWriter } from "./async-writer.js";
export { AlreadyWaiting, Cancelled, type WaitError } from "./errors.js";
export { SyncStream, type SyncStreamOptions } from "./sync-stream.js";
export type { AsyncRead, AsyncWrite, CancelSignal, WaitOptions } from "./traits.js";
export type { AsyncOptions } from "./waiter.js";
