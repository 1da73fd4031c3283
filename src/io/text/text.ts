import { inFront, putText, putTextPart, writeTextFront } from "#kernels";
import type { IoError } from "../errors/error.js";
import type { Write } from "../traits/traits.js";
import type { WholeSink, WriteError } from "../traits/whole.js";
import { type AnySink, writePart } from "../transfer/exact.js";
import { putTo, sendBlock } from "./put.js";

export { textLength } from "../frame-helpers.js";

function writeLongText(sink: AnySink, block: Uint8Array, length: number, text: string): number | IoError {
  let moved: number | IoError = 0;
  for (let position = 0; typeof moved === "number" && moved < length;) {
    position = putTextPart(block, text, position);
    moved = writePart(sink, block, 1, block[0], moved);
  }
  return moved;
}

function writeAnyText(sink: AnySink, text: string): number | IoError {
  if (typeof text !== "string") throw new Error("text must be a string, not " + text);
  return putTo(sink, putText, text, 0, 0, writeLongText);
}

/**
 * Writes `text` as UTF-8, and returns how many bytes that was. On a ring-backed sink it is all or nothing.
 * Half a surrogate pair becomes U+FFFD. On Espruino a string holds bytes, which are written as they are.
 */
export const writeText = /* @__PURE__ */ inFront(writeTextFront, writeAnyText, sendBlock) as <
  S extends Write,
>(
  sink: WholeSink<S>,
  text: string,
) => number | WriteError<S>;
