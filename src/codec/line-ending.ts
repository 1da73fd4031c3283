import { CR, LF } from "../../kernels/ascii.js";

/** What ends a line. */
export type LineEnding = "\n" | "\r\n" | "\r";

/** @allocates */
export function bytesOfEnding(ending: LineEnding): Uint8Array {
  if (ending !== "\n" && ending !== "\r\n" && ending !== "\r")
    throw new Error("ending must be LF, CRLF or CR");
  return new Uint8Array(ending === "\r\n" ? [CR, LF] : [ending === "\n" ? LF : CR]);
}
