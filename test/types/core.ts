import {
  type ErrorOf,
  type InvalidInput,
  type IoError,
  isError,
  type Read,
  readExact,
  type ReadExactError,
  RingBuffer,
  type TimedOut,
  type UnexpectedEof,
  unwrap,
  type WouldBlock,
  type Write,
  writeAll,
  type WriteZero,
} from "steadyio";
import { LineReader, NmeaReader, SlipWriter } from "steadyio/codec";
import type { Uart, UartError } from "steadyio/uart";

type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;
declare function same<A, B>(proof: Same<A, B>): void;

declare const uart: Uart;
declare const buf: Uint8Array;
declare const file: Read<TimedOut> & Write<TimedOut>;
declare const infallible: Read<never> & Write<never>;
declare const blocking: Read<WouldBlock> & Write<WouldBlock>;
declare const anything: Read & Write;
const ring = new RingBuffer(1);

export function uncheckedResultsDoNotCompile(): number {
  let total = 0;
  // @ts-expect-error a count may be an error
  total += uart.read(buf);
  // @ts-expect-error a count may be an error
  total += ring.write(buf);
  // @ts-expect-error even an infallible source can end early
  total += readExact(infallible, buf);
  // @ts-expect-error a length may be an error
  total += buf[new LineReader(uart, { maxLength: 1 }).next()];
  // @ts-expect-error a field may be empty
  total += new NmeaReader(uart).integer(1);
  // @ts-expect-error an error cannot be compared with a number
  if (uart.read(buf) > 0) total++;
  return total;
}

export function checkedResultsDo(): number | IoError {
  const count = uart.read(buf);
  if (isError(count)) return count;
  return count + unwrap(ring.read(buf)) + infallible.read(buf);
}

same<ErrorOf<Uart>, UartError>(true);
same<ErrorOf<Read<TimedOut>>, TimedOut>(true);
same<ErrorOf<Write<never>>, never>(true);
same<ReadExactError<TimedOut>, UnexpectedEof | TimedOut>(true);

export const exact = {
  ring: readExact(ring, buf),
  file: readExact(file, buf),
  written: writeAll(infallible, buf),
};
same<typeof exact.ring, number | WouldBlock | UnexpectedEof | InvalidInput>(true);
same<typeof exact.file, number | TimedOut | UnexpectedEof>(true);
same<typeof exact.written, number | WriteZero>(true);

class Zeros {
  read(bytes: Uint8Array): number {
    return bytes.length;
  }
}
export const zeros = readExact(new Zeros(), buf);
same<typeof zeros, number | UnexpectedEof>(true);

// @ts-expect-error a partial read would be lost
readExact(blocking, buf);
// @ts-expect-error a partial write could not be resumed
writeAll(blocking, buf);
// @ts-expect-error any error includes WouldBlock
readExact(anything, buf);
// @ts-expect-error half a frame could be left behind
new SlipWriter(blocking, { maxLength: 1 });
new SlipWriter(uart, { maxLength: 1 });
new SlipWriter(file, { maxLength: 1 });
// @ts-expect-error only the ring changes its length
ring.length = 0;
