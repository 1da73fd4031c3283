// Feeds a frame reader, and lists what it returns.
import { EndOfStream, Overrun, RingBuffer, WouldBlock } from "steadyio";
import { BadChecksum, FrameTooLong, MalformedFrame } from "steadyio/codec";
import { Uart } from "steadyio/uart";
import { deepEqual, equal } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";

/** In a list of pieces, a place where bytes were lost. */
export const GAP = null;

function nameOf(error) {
  if (error === Overrun) return "<gap>";
  if (error === FrameTooLong) return "<long>";
  if (error === MalformedFrame) return "<bad>";
  if (error === BadChecksum) return "<sum>";
  throw new Error("unexpected error: " + error.message);
}

/** Adds the reader's results to `seen`, and returns the error that stopped it. */
export function drain(reader, seen) {
  for (;;) {
    const result = reader.next();
    if (result === WouldBlock || result === EndOfStream) return result;
    seen.push(typeof result === "number" ? textOf(reader.frame, result) : nameOf(result));
  }
}

/** A `BufRead` that is no ring, and lends the bytes of another. */
export function lending(source) {
  const lender = {
    buffer: undefined,
    start: 0,
    fillBuf: () => {
      lender.buffer = source.buffer;
      const count = source.fillBuf();
      lender.start = source.start;
      return count;
    },
    consume: (count) => source.consume(count),
  };
  return lender;
}

/** Sends `pieces` through a `Uart` with a small ring, then ends the stream. Returns each frame or error as text. */
export function framesOf(makeReader, pieces, options = {}) {
  const port = new ManualPort();
  const seen = [];
  const uart = new Uart(port, { receiveBuffer: options.capacity || 61 });
  const reader = makeReader(options.lend ? lending(uart) : uart);
  uart.onReadable = () => drain(reader, seen);
  for (let i = 0; i < pieces.length; i++)
    if (pieces[i] === GAP) port.listener.lost(1);
    else port.deliver(typeof pieces[i] === "string" ? bytesOf(pieces[i]) : pieces[i]);
  port.listener.ended();
  equal(reader.next(), EndOfStream);
  equal(
    reader.badFrames,
    seen.filter((name) => name === "<long>" || name === "<bad>" || name === "<sum>").length,
  );
  return seen;
}

/** Checks the frames of `input` when it comes whole, byte by byte, and from a source that is no ring. */
export function expectFrames(makeReader, input, expected) {
  const pieces = typeof input === "string" ? [input] : input;
  deepEqual(framesOf(makeReader, pieces), expected, "whole");
  deepEqual(framesOf(makeReader, pieces, { capacity: 1 }), expected, "byte by byte");
  deepEqual(framesOf(makeReader, pieces, { capacity: 5, lend: true }), expected, "lent");
}

/** Empties a ring into text. */
export function contentOf(ring) {
  const bytes = new Uint8Array(ring.length);
  ring.read(bytes);
  return textOf(bytes);
}

/** What a writer sends for one payload: the bytes as text, or its error. */
export function encoded(makeWriter, payload) {
  const ring = new RingBuffer(2 * payload.length + 32);
  const result = makeWriter(ring).writeFrame(bytesOf(payload));
  if (typeof result === "number") equal(result, payload.length);
  else equal(ring.length, 0, "bytes left by a refused frame");
  return typeof result === "number" ? contentOf(ring) : result;
}

export function repeated(text, count) {
  let all = "";
  while (count--) all += text;
  return all;
}
