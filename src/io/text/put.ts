// Gets what a `put` kernel makes to a sink: straight into its window if it has one, or else through a block.
import { borrowBlock, returnBlock, writeWindow } from "#kernels";
import type { WriteWindow } from "../../../kernels/portable/window.js";
import type { IoError } from "../errors/error.js";
import { InvalidInput } from "../errors/stream-errors.js";
import { type AnySink, writeInSteps } from "../transfer/exact.js";

type Put<A, B, C> = (buf: Uint8Array, offset: number, room: number, a: A, b: B, c: C) => number;

/** Writes all that `put` makes of valid arguments. If that is more than a block, `writeLong` gets its length. */
export function putTo<A, B, C>(
  sink: AnySink,
  put: Put<A, B, C>,
  a: A,
  b: B,
  c: C,
  writeLong?: (sink: AnySink, block: Uint8Array, length: number, a: A, b: B) => number | IoError,
): number | IoError {
  if (sink.write === writeWindow) {
    const window = sink as AnySink & WriteWindow<IoError>;
    const room = window.limit - window.start;
    const length = room > 0 ? put(window.buffer, window.start, room, a, b, c) : -1;
    if (length >= 0 && length <= room) {
      window.start += length;
      return length;
    }
  }
  const block = borrowBlock();
  const length = put(block, 0, block.length, a, b, c);
  let result: number | IoError = InvalidInput;
  if (writeLong && length > block.length)
    result = (sink.checkWritable && sink.checkWritable(length)) || writeLong(sink, block, length, a, b);
  else if (length >= 0) result = writeInSteps(sink, block, 0, length);
  returnBlock(block);
  return result;
}
