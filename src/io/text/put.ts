// Gets what a `put` kernel makes to a sink: straight into its window if it has one, or else through a block.
import { withBlock, writeWindow } from "#kernels";
import type { WriteWindow } from "../../../kernels/portable/window.js";
import type { IoError } from "../errors/error.js";
import { InvalidInput } from "../errors/stream-errors.js";
import { type AnySink, writePart } from "../transfer/exact.js";

type Put<A, B, C> = (buf: Uint8Array, offset: number, room: number, a: A, b: B, c: C) => number;

/** Writes a text of `length` bytes, which is more than `block` holds. */
type WriteLong<A, B> = (sink: AnySink, block: Uint8Array, length: number, a: A, b: B) => number | IoError;

/** Writes the first bytes of a block. It is the `helper` of the writers' fronts. */
export function sendBlock(block: Uint8Array, sink: AnySink, length: number): number | IoError {
  return (
    length && ((sink.checkWritable && sink.checkWritable(length)) || writePart(sink, block, 0, length, 0))
  );
}

function putThrough<A, B, C>(
  block: Uint8Array,
  sink: AnySink,
  put: Put<A, B, C>,
  a: A,
  b: B,
  c: C,
  writeLong: WriteLong<A, B> | undefined,
): number | IoError {
  const length = put(block, 0, block.length, a, b, c);
  if (length < 0) return InvalidInput;
  if (!writeLong || length <= block.length) return sendBlock(block, sink, length);
  return (sink.checkWritable && sink.checkWritable(length)) || writeLong(sink, block, length, a, b);
}

/** Writes all that `put` makes of valid arguments. */
export function putTo<A, B, C>(
  sink: AnySink,
  put: Put<A, B, C>,
  a: A,
  b: B,
  c: C,
  writeLong?: WriteLong<A, B>,
): number | IoError {
  if (sink.write === writeWindow) {
    const window = sink as AnySink & WriteWindow<IoError>;
    const room = window.limit - window.start;
    const length = put(window.buffer, window.start, room, a, b, c);
    if (length >= 0 && length <= room) {
      window.start += length;
      return length;
    }
  }
  return withBlock(putThrough<A, B, C>, sink, put, a, b, c, writeLong);
}
