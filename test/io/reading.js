// Shared by the stream tests.
import { isError, SliceReader } from "steadyio";
import { bytesOf, textOf } from "../support/bytes.js";

export function sliceOf(text) {
  return new SliceReader(bytesOf(text));
}

/** One read of at most `length` bytes: the text, or the error. */
export function readText(source, length = 64) {
  const buf = new Uint8Array(length);
  const count = source.read(buf);
  return isError(count) ? count : textOf(buf, count);
}

/** What a `ReadBuf` holds. */
export function filledText(into) {
  return textOf(into.buffer, into.filled);
}

/** Wraps a source, and lists the length of each read in `lengths`. */
export function logged(source) {
  const lengths = [];
  return {
    lengths,
    read(buf, offset, length) {
      lengths.push(length);
      return source.read(buf, offset, length);
    },
    seek: (offset, whence) => source.seek(offset, whence),
  };
}

/** A stream that claims one byte more than it was offered. */
export const boaster = {
  read: (buf, offset, length) => length + 1,
  write: (buf, offset, length) => length + 1,
};
