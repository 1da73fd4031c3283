import {
  checkRange,
  copyBytes,
  findByte,
  putFixed,
  putHex,
  putHexBytes,
  putInteger,
  putText,
  quoteArgument,
} from "#kernels";
import { COMMA, ESCAPE, ZERO } from "../../kernels/ascii.js";
import { BARE_WORD } from "../../kernels/portable/protocol-codes.js";
import { checkInteger } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { MAX_EXACT } from "../io/limits.js";
import type { AtCommand } from "./command.js";
import { CommandTooLong, UnsafeText } from "./errors.js";
import type { AtDone } from "./handlers.js";

/** A command that is being given its arguments, in order. What is wrong with any of them, `send` returns. */
export interface AtRequest {
  integer(value: number): this;
  /** A number with 0 to 15 decimals. */
  decimal(value: number, decimals: number): this;
  /** Upper-case hexadecimal, padded to `digits`, without quotes. */
  hex(value: number, digits?: number): this;
  /** Text in quotes, with the client's escapes. */
  text(text: string | Uint8Array, offset?: number, length?: number): this;
  /** Text without quotes, such as a number to dial. It may have no control byte, quote, backslash, comma or semicolon. */
  word(text: string | Uint8Array, offset?: number, length?: number): this;
  /** Bytes as hexadecimal, in quotes. */
  hexBytes(buf: Uint8Array, offset?: number, length?: number): this;
  /** Bytes just as they are, for a command that counts them. Anything else would let them end it and begin another. */
  raw(buf: Uint8Array, offset?: number, length?: number): this;
  /** Leaves an argument out. */
  skip(): this;
  /** What to send at the prompt. It is not copied: leave it unchanged until the command has ended. */
  payload(buf: Uint8Array, offset?: number, length?: number): this;
  /**
   * Starts the command, and later calls `onDone` once. If it returns an error, such as `WouldBlock` while another
   * command is under way, nothing is sent or called.
   */
  send(onDone: AtDone): undefined | IoError;
}

/** A command line in the making. */
export abstract class Request implements AtRequest {
  length: number = 0;
  /** Why it cannot be sent. While this is set, nothing here changes. */
  error: IoError | undefined = undefined;
  /** What comes before the next argument, or 0. */
  separator: number = 0;
  readonly buffer: Uint8Array;
  /** Set from `AtClient.command` until `send`. */
  command: AtCommand | undefined;
  data: Uint8Array | undefined;
  dataStart: number;
  dataEnd: number;
  private readonly escapes: number;

  constructor(maxLength: number, escapes: number) {
    this.buffer = new Uint8Array(maxLength);
    this.command = this.data = undefined;
    this.dataStart = this.dataEnd = 0;
    this.escapes = escapes;
  }

  integer(value: number): this {
    checkInteger("value", value, -MAX_EXACT, MAX_EXACT);
    const room = this.separate();
    return room < 0 ? this : this.grow(putInteger(this.buffer, this.length, room, value, 0, ZERO));
  }

  decimal(value: number, decimals: number): this {
    checkInteger("decimals", decimals, 0, 15);
    if (!(Math.abs(value) <= MAX_EXACT))
      throw new Error("value must be a number of up to 53 bits, not " + value);
    const room = this.separate();
    return room < 0 ? this : this.grow(putFixed(this.buffer, this.length, room, value, decimals, 1));
  }

  hex(value: number, digits: number = 1): this {
    checkInteger("value", value, 0, MAX_EXACT);
    checkInteger("digits", digits, 1, 255);
    const room = this.separate();
    return room < 0 ? this : this.grow(putHex(this.buffer, this.length, room, value, digits, true));
  }

  text(text: string | Uint8Array, offset?: number, length?: number): this {
    return this.protect(this.put(text, offset, length), this.escapes);
  }

  word(text: string | Uint8Array, offset?: number, length?: number): this {
    return this.protect(this.put(text, offset, length), BARE_WORD);
  }

  hexBytes(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): this {
    checkRange(buf, offset, length);
    const room = this.separate();
    if (room < 0) return this;
    return this.protect(putHexBytes(this.buffer, this.length, room, buf, offset, length), this.escapes);
  }

  raw(buf: Uint8Array, offset?: number, length?: number): this {
    const count = this.put(buf, offset, length);
    return this.error ? this : this.grow(count);
  }

  skip(): this {
    this.separate();
    return this;
  }

  payload(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): this {
    checkRange(buf, offset, length);
    if (this.error || !this.command) return this;
    const terminator = this.command.terminator;
    if (
      terminator &&
      (findByte(buf, offset, length, terminator[0]) >= 0 || findByte(buf, offset, length, ESCAPE) >= 0)
    )
      this.error = UnsafeText;
    this.data = buf;
    this.dataStart = offset;
    this.dataEnd = offset + length;
    return this;
  }

  abstract send(onDone: AtDone): undefined | IoError;

  /** Appends bytes that need no protection. */
  protected append(bytes: Uint8Array): void {
    const count = bytes.length;
    if (count > this.buffer.length - this.length) this.error = CommandTooLong;
    else {
      copyBytes(this.buffer, this.length, bytes, 0, count);
      this.length += count;
    }
  }

  /** Begins an argument. Returns the room for it, or -1 if there has been an error. */
  private separate(): number {
    if (this.error) return -1;
    if (this.separator) {
      if (this.length < this.buffer.length) this.buffer[this.length++] = this.separator;
      else this.error = CommandTooLong;
    }
    this.separator = COMMA;
    return this.error ? -1 : this.buffer.length - this.length;
  }

  private grow(count: number): this {
    if (count > this.buffer.length - this.length) this.error = CommandTooLong;
    else this.length += count;
    return this;
  }

  /** Begins an argument with the text, if that fits, and returns its length. */
  private put(text: string | Uint8Array, offset: number = 0, length?: number): number {
    if (typeof text === "string") {
      const room = this.separate();
      return room < 0 ? 0 : putText(this.buffer, this.length, room, text);
    }
    length ??= text.length - offset;
    checkRange(text, offset, length);
    const room = this.separate();
    if (length <= room) copyBytes(this.buffer, this.length, text, offset, length);
    return length;
  }

  private protect(count: number, style: number): this {
    if (this.error) return this;
    const room = this.buffer.length - this.length;
    if (count <= room) count = quoteArgument(this.buffer, this.length, count, room, style);
    if (count >= 0) return this.grow(count);
    this.error = UnsafeText;
    return this;
  }
}
