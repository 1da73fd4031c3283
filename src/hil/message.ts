import { copyBytes } from "#kernels";
import { DEL, QUESTION, SPACE } from "../../kernels/ascii.js";
import { CRC_SIZE } from "./protocol.js";

// On XS, `text.charCodeAt(i)` boxes the string, but a call through this does not.
const codeAt = "".charCodeAt;

/** A message being put together in fixed storage. Numbers are little-endian. */
export class Message {
  length: number = 0;
  /** Has room for the CRC too. */
  readonly bytes: Uint8Array;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity + CRC_SIZE);
  }

  /** Starts over with the first byte. */
  begin(type: number): this {
    this.length = 0;
    return this.uint8(type);
  }

  uint8(value: number): this {
    this.bytes[this.length++] = value;
    return this;
  }

  uint32(value: number): this {
    const bytes = this.bytes;
    const at = this.length;
    bytes[at] = value & 255;
    bytes[at + 1] = (value >>> 8) & 255;
    bytes[at + 2] = (value >>> 16) & 255;
    bytes[at + 3] = value >>> 24;
    this.length = at + 4;
    return this;
  }

  append(buf: Uint8Array, offset: number, length: number): this {
    copyBytes(this.bytes, this.length, buf, offset, length);
    this.length += length;
    return this;
  }

  /** Adds a count and up to `limit` characters, with "?" for any that is not printable ASCII. */
  text(text: string, limit: number): this {
    const countAt = this.length++;
    let count = 0;
    for (; count < limit; count++) {
      const code = codeAt.call(text, count);
      if (!code) break;
      this.bytes[this.length++] = code >= SPACE && code < DEL ? code : QUESTION;
    }
    this.bytes[countAt] = count;
    return this;
  }
}
