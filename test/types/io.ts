import {
  type AtomicWrite,
  BinaryReader,
  BinaryWriter,
  Blocking,
  type BufferFull,
  BufferPool,
  type BufRead,
  BufReader,
  BufWriter,
  Chain,
  copy,
  type Cursor,
  type InvalidInput,
  type IoError,
  type IoSlices,
  isError,
  type Read,
  type ReadBuf,
  readBuf,
  readBufExact,
  readExact,
  readLine,
  readVectored,
  type RingBuffer,
  type Seek,
  type Sink,
  type SliceReader,
  type SliceWriter,
  Take,
  type TimedOut,
  type UnexpectedEof,
  type WouldBlock,
  type Write,
  writeAll,
  writeInteger,
  writeText,
  type WriteZero,
} from "steadyio";
import { AsyncReader, AsyncWriter, SyncStream, type WaitError } from "steadyio/async";
import type { Clock } from "steadyio/hal";
import type { Uart } from "steadyio/uart";

declare function is<T>(value: T): void;
declare const buf: Uint8Array;
declare const into: ReadBuf;
declare const slices: IoSlices;
declare const clock: Clock;
declare const ring: RingBuffer;
declare const uart: Uart;
declare const slice: SliceReader;
declare const sliceWriter: SliceWriter;
declare const cursor: Cursor;
declare const sink: Sink;
declare const socket: Read<WouldBlock> & Write<WouldBlock>;
declare const plain: { read(buf: Uint8Array): number; write(buf: Uint8Array): number; flush(): undefined };

// A stream that cannot fail adds no error to a helper's result.
is<number>(readBuf(plain, into));
is<number>(readVectored(slice, slices));
is<number>(new Take(slice, 1).read(buf));
is<number>(new BufReader(plain).fillBuf());
is<number | UnexpectedEof>(readBufExact(slice, into));
is<number | BufferFull>(readLine(slice, into));
is<number | WriteZero>(copy(slice, sink));
is<number | WriteZero | InvalidInput>(writeText(plain, "a"));
is<number | WriteZero | InvalidInput>(new BinaryWriter(sliceWriter).writeUint(1, 1));
is<number | UnexpectedEof | InvalidInput>(new BinaryReader(plain).readFloat(4));

// A wrapper has the errors of the side that it wraps.
is<number | WouldBlock>(new Chain(slice, ring).read(buf));
// @ts-expect-error the second source can block
is<number>(new Chain(slice, ring).read(buf));
// @ts-expect-error the result is unchecked
is<number>(writeInteger(uart, 1));
// @ts-expect-error the pool can be exhausted
is<Uint8Array>(new BufferPool({ count: 1, size: 1 }).acquire());

// Whole values need a stream that cannot block half-way.
writeText(uart, "a");
writeText(new BufWriter(socket), "a");
new BinaryReader(new BufReader(socket));
readExact(new BufReader(socket), buf);
// @ts-expect-error this sink can block half-way
writeText(socket, "a");
// @ts-expect-error this sink can block half-way
new BinaryWriter(socket);
// @ts-expect-error this source can block half-way
new BinaryReader(socket);
// @ts-expect-error a Take cannot promise a whole read
readExact(new Take(ring, 1), buf);

export function greet<S extends AtomicWrite>(anyRing: S): void {
  writeText(anyRing, "a");
}

// Blocking turns WouldBlock into TimedOut.
const blocking = new Blocking(socket, clock, { timeoutMs: 1 });
is<number | TimedOut>(blocking.read(buf));
is<number | TimedOut | UnexpectedEof>(readExact(blocking, buf));
writeAll(new Blocking(uart, clock, { timeoutMs: 1 }), buf);
writeText(blocking, "a");
// @ts-expect-error a wait needs a deadline
new Blocking(socket, clock, {});
// @ts-expect-error the stream cannot be written
new Blocking(slice, clock, { timeoutMs: 1 }).write(buf);

// A wrapper lends, and seeks, only if its source does.
is<BufRead>(new Take(new Chain(slice, ring), 1));
is<BufRead>(new Blocking(uart, clock, { timeoutMs: 1 }));
is<Seek>(new BufReader(cursor));
is<number | InvalidInput>(new BufReader(cursor).seek(0));
// @ts-expect-error the source lends nothing
is<BufRead>(new Take(socket, 1));
// @ts-expect-error the second source lends nothing
is<BufRead>(new Chain(slice, socket));
// @ts-expect-error a ring cannot seek
new BufReader(ring).seek(0);
// @ts-expect-error there is no such origin
cursor.seek(0, "middle");
// @ts-expect-error the cursor is write-only
is<unknown>(into.cursor().buffer);
// @ts-expect-error only setFilled moves the mark
into.filled = 1;

export async function waits(): Promise<number | IoError> {
  const reader = new AsyncReader(socket, clock, { timeoutMs: 1 });
  is<number | WaitError>(await reader.read(buf, 0, 1, { signal: new AbortController().signal }));
  // @ts-expect-error the wait can time out
  is<number>(await reader.read(buf));
  const stream = new SyncStream(reader, new AsyncWriter(uart, clock, { timeoutMs: 1 }));
  writeText(stream, "a");
  const lent = await reader.readAny();
  return isError(lent) ? lent : lent.filled;
}
