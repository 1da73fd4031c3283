import type { Ring } from "../contract.js";
import { checkRange } from "../portable/bytes.js";

/** A copy of a valid range, one character a byte. Given a whole buffer, `E.toString` returns its storage uncopied. */
export function textOf(buf: Uint8Array, offset: number, length: number): string {
  return E.toString(buf.buffer).substr(buf.byteOffset + offset, length);
}

/** Checks the range, and returns its bytes for reading. A view cannot start past byte 65,535, so there it is a copy. */
export function viewOf(buf: Uint8Array, offset: number, length: number): Uint8Array {
  checkRange(buf, offset, length);
  return buf.byteOffset + offset > 0xffff
    ? E.toUint8Array(textOf(buf, offset, length))
    : buf.subarray(offset, offset + length);
}

/** The ring's bytes up to the wrap, as text. A source may lend a whole file, so it gives 256 at most. */
export function spanText(ring: Ring): string {
  return textOf(ring.buffer, ring.start, Math.min(ring.length, ring.buffer.length - ring.start, 256));
}

/** A text's own bytes, uncopied. */
export function bytesOf(text: string): Uint8Array {
  return new Uint8Array(E.toArrayBuffer(text));
}
