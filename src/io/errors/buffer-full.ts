import { defineError, type IoError } from "./error.js";

/** The destination has no room for more. What did not fit is still in the source. */
export type BufferFull = IoError<"OutOfMemory">;
export const BufferFull: BufferFull = defineError(
  "OutOfMemory",
  "the buffer is full: empty it, or use a larger one",
);
