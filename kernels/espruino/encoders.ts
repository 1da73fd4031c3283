// Each builds its frame as text. `writeFrame` has checked the range.
import { type Encoder, LONGEST_RUN } from "../portable/encoders.js";
import { xorText } from "./bytes.js";
import { textOf } from "./view.js";

/** Puts `text` at `offset` in the frame, and returns where it ends. */
function store(encoder: Encoder, offset: number, text: string): number {
  encoder.encoded.set(text, offset);
  return offset + text.length;
}

export function encodeSlip(this: Encoder, buf: Uint8Array, offset: number, length: number): number {
  const escaped = textOf(buf, offset, length).replaceAll("\xdb", "\xdb\xdd").replaceAll("\xc0", "\xdb\xdc");
  return length ? store(this, 0, "\xc0" + escaped + "\xc0") : -1;
}

export function encodeCobs(
  this: Encoder & { readonly firstCode: number },
  buf: Uint8Array,
  offset: number,
  length: number,
): number {
  const payload = textOf(buf, offset, length);
  let text = "";
  for (let at = 0; ;) {
    const run = payload.substr(at, LONGEST_RUN);
    const zero = run.indexOf("\0");
    const size = zero < 0 ? run.length : zero;
    text += String.fromCharCode(size + 1) + run.substr(0, size);
    at += zero < 0 ? size : size + 1;
    if (zero < 0 && at === length) return store(this, this.firstCode, text + "\0");
  }
}

export function encodeNmea(this: Encoder, buf: Uint8Array, offset: number, length: number): number {
  const body = textOf(buf, offset, length);
  if (!length || /[^ "#%-)+-~]/.test(body)) return -1;
  return store(this, 1, body + "*" + xorText(body).toString(16).padStart(2, "0").toUpperCase() + "\r\n");
}
