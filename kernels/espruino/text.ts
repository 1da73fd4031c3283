// Text and numbers, by way of the interpreter's strings.
import { SPACE } from "../ascii.js";
import { checkRange } from "../portable/bytes.js";
import * as byDigits from "../portable/format.js";
import { productError } from "../portable/rounding.js";
import { type WriteWindow, writeWindow } from "../portable/window.js";
import { bytesOf, textOf } from "./view.js";

/** Past this, a whole number is a float, which Espruino prints inexactly. */
const LARGEST_INTEGER = 0x7fffffff;
const MOST_INTEGER_DECIMALS = 9;

interface TextSink extends WriteWindow<unknown> {
  /** Only a `Uart` has it. */
  readonly transmitRing?: unknown;
  write(buf: Uint8Array, offset: number, length: number): unknown;
  checkWritable(length: number): unknown;
}

/** The text's bytes. `concat` drops the mark that makes some builds count characters instead. */
function stored(text: string): string {
  if (typeof text !== "string") throw new Error("text must be a string, not " + text);
  return "".concat(text);
}

function put(buf: Uint8Array, offset: number, room: number, text: string): number {
  const length = text.length;
  checkRange(buf, offset, room);
  if (length <= room) buf.set(text, offset);
  return length;
}

export function textLength(text: string): number {
  return stored(text).length;
}

export function putText(buf: Uint8Array, offset: number, room: number, text: string): number {
  return put(buf, offset, room, stored(text));
}

export function putTextPart(block: Uint8Array, text: string, position: number): number {
  const part = stored(text).substr(position, block.length - 1);
  block.set(part, 1);
  return position + (block[0] = part.length);
}

export function equalsText(buf: Uint8Array, offset: number, length: number, text: string): boolean {
  checkRange(buf, offset, length);
  return textOf(buf, offset, length) === stored(text);
}

export function startsWithText(buf: Uint8Array, offset: number, length: number, text: string): boolean {
  checkRange(buf, offset, length);
  const start = stored(text);
  return start.length <= length && textOf(buf, offset, start.length) === start;
}

export function putInteger(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  width: number,
  pad: number,
): number {
  if ((value | 0) !== value) return byDigits.putInteger(buf, offset, room, value, width, pad);
  let text = "" + (value | 0);
  if (width > 1)
    text =
      value < 0 && pad !== SPACE
        ? "-" + text.substr(1).padStart(width - 1, "0")
        : text.padStart(width, pad === SPACE ? " " : "0");
  return put(buf, offset, room, text);
}

export function putHex(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  width: number,
  upperCase: boolean,
): number {
  if (value > LARGEST_INTEGER) return byDigits.putHex(buf, offset, room, value, width, upperCase);
  const text = (value | 0).toString(16).padStart(width, "0");
  return put(buf, offset, room, upperCase ? text.toUpperCase() : text);
}

/** Espruino's `toFixed` rounds wrongly, so this rounds as the portable kernel does, and prints two whole numbers. */
export function putFixed(
  buf: Uint8Array,
  offset: number,
  room: number,
  value: number,
  decimals: number,
  wholeDigits: number,
): number {
  const magnitude = value < 0 ? -value : value;
  if (!(magnitude < LARGEST_INTEGER) || decimals > MOST_INTEGER_DECIMALS)
    return byDigits.putFixed(buf, offset, room, value, decimals, wholeDigits);
  const scale = +("1e" + decimals);
  let whole = magnitude | 0;
  const scaled = (magnitude - whole) * scale;
  let fraction = scaled | 0;
  const excess = scaled - fraction;
  if (excess > 1 / 2 || (excess === 1 / 2 && productError(magnitude - whole, scale) >= 0)) fraction++;
  if (fraction === scale) {
    whole++;
    fraction = 0;
  }
  // The scale's leading 1 keeps the fraction's zeros.
  const rest = decimals ? "." + ("" + ((scale + fraction) | 0)).substr(1) : "";
  const sign = value < 0 && (whole || fraction) ? "-" : "";
  return put(buf, offset, room, sign + ("" + whole).padStart(wholeDigits, "0") + rest);
}

type WriteText = (sink: TextSink, text: string) => unknown;

/** Hands a text's own bytes to a window or a `Uart`, with no block between. */
export function writeTextFront(general: WriteText): WriteText {
  return (sink, text) => {
    const bytes = stored(text);
    const length = bytes.length;
    if (length && sink.transmitRing)
      return sink.checkWritable(length) || sink.write(bytesOf(bytes), 0, length);
    if (sink.write !== writeWindow || length > sink.limit - sink.start) return general(sink, text);
    sink.buffer.set(bytes, sink.start);
    sink.start += length;
    return length;
  };
}
