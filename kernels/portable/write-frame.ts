import { checkRange } from "./bytes.js";

/** What `writeFrame` needs of a frame writer whose errors are `E`. */
export interface FrameSender<E, Sink> {
  readonly encoded: Uint8Array;
  readonly maxLength: number;
  readonly sink: Sink;
  /** One of the encoders. */
  encode(buf: Uint8Array, offset: number, length: number): number;
  /** Writes all of a range, or nothing. */
  send(sink: Sink, buf: Uint8Array, offset: number, length: number): number | E;
  readonly tooLong: E;
  readonly unframeable: E;
}

/** A frame writer's method. It is a kernel so that, on XS, a frame runs no script. */
export function writeFrame<E, Sink>(
  this: FrameSender<E, Sink>,
  buf: Uint8Array,
  offset: number = 0,
  length: number = buf.length - offset,
): number | E {
  checkRange(buf, offset, length);
  if (length > this.maxLength) return this.tooLong;
  const size = this.encode(buf, offset, length);
  if (size < 0) return this.unframeable;
  const written = this.send(this.sink, this.encoded, 0, size);
  return typeof written === "number" ? length : written;
}
