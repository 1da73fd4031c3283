import {
  BinaryReader,
  BinaryWriter,
  Blocking,
  BrokenPipe,
  BufferFull,
  BufferPool,
  BufReader,
  BufWriter,
  Chain,
  copy,
  Cursor,
  Empty,
  hasDataLeft,
  Interrupted,
  InvalidInput,
  IoSlices,
  OutOfMemory,
  Overrun,
  ReadBuf,
  readBuf,
  readBufExact,
  readExact,
  readLine,
  readToEnd,
  readUntil,
  readVectored,
  Repeat,
  RingBuffer,
  Sink,
  skipUntil,
  SliceReader,
  SliceWriter,
  Take,
  TimedOut,
  UnexpectedEof,
  WouldBlock,
  writeAll,
  writeAllVectored,
  writeVectored,
  WriteZero,
} from "steadyio";
import { AsyncReader, AsyncWriter, SyncStream } from "steadyio/async";
import { FaultyStream, NeverReadyStream, NullStream, ScriptedStream, SimClock } from "steadyio/sim";
import { equal, errorKind, ok } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { allocatesNothing } from "../support/engine.js";
import { sliceOf } from "./reading.js";

describe("streams and helpers", () => {
  const buf = new Uint8Array(8);

  allocatesNothing("SliceReader and SliceWriter", () => {
    const storage = new Uint8Array(4);
    const reader = new SliceReader(storage);
    const writer = new SliceWriter(storage);
    return () => {
      writer.reset(storage, 1);
      equal(writer.write(buf, 0, 1) + writer.write(buf), 3);
      equal(writer.write(buf), WriteZero);
      equal(writeAll(writer, buf), WriteZero);
      ok(writer.writeReady() && !writer.flush() && !writer.free);
      reader.reset(writer.buffer, 1, writer.length);
      writer.clear();
      equal(reader.peek(buf), reader.fillBuf());
      reader.consume(1);
      equal(reader.buffer[reader.start], 0);
      equal(reader.read(buf), 2);
      equal(reader.seek(-9, "end"), InvalidInput);
      equal(reader.seek(1), reader.position);
      ok(reader.readReady() && reader.remaining === 2);
    };
  });

  allocatesNothing("Cursor", () => {
    const cursor = new Cursor(8);
    return () => {
      equal(cursor.seek(2), 2);
      equal(writeAll(cursor, buf), WriteZero);
      equal(cursor.write(buf), 6);
      equal(cursor.write(buf), WriteZero);
      cursor.truncate(4);
      equal(cursor.seek(-cursor.length, "end"), 0);
      cursor.consume(1);
      equal(cursor.read(buf), 3);
      equal(cursor.start + cursor.position + cursor.fillBuf(), 8);
      ok(cursor.readReady() && cursor.writeReady() && !cursor.flush());
      cursor.clear();
    };
  });

  allocatesNothing("BufReader with look-ahead, a gap and seeks", () => {
    const script = new ScriptedStream({ reads: ["abc", WouldBlock, "de", Overrun, "passed"] });
    const reader = new BufReader(script, { buffer: 4 });
    const file = new BufReader(sliceOf("abcdefgh"), { buffer: 4 });
    return () => {
      script.rewind();
      ok(reader.readReady());
      reader.consume(1);
      equal(readExact(reader, buf, 0, 3), WouldBlock);
      equal(reader.readIntoBuf(), 2);
      equal(reader.readIntoBuf(), BufferFull);
      equal(reader.peek(buf), reader.capacity);
      equal(reader.read(buf, 0, 2), reader.start);
      equal(reader.readIntoBuf(), Overrun);
      equal(reader.read(buf), 2);
      equal(reader.fillBuf(), Overrun);
      equal(readExact(reader, buf, 0, 6), 6);
      equal(file.seek(1) + file.fillBuf() + file.seek(2, "current") + file.length, 10);
    };
  });

  allocatesNothing("BufWriter through errors", () => {
    const script = new ScriptedStream({ writes: [1, Interrupted, BrokenPipe, WouldBlock, WouldBlock] });
    const writer = new BufWriter(script, { buffer: 4 });
    const file = new BufWriter(new Cursor(8));
    return () => {
      script.rewind();
      equal(writeAll(writer, buf, 0, writer.capacity), 4);
      equal(writer.flush(), BrokenPipe);
      equal(writer.write(buf), 1);
      ok(!writer.writeReady());
      equal(writer.write(buf), 8);
      equal(file.write(buf, 0, 2), file.length);
      equal(file.seek(0), 0);
      file.clear();
      ok(script.finished);
    };
  });

  allocatesNothing("Take, Chain, copy, Empty, Repeat and Sink", () => {
    const empty = new Empty();
    const repeat = new Repeat(1);
    const take = new Take(repeat, 0);
    const chain = new Chain(empty, take);
    const sink = new Sink();
    const never = new NeverReadyStream();
    return () => {
      take.setLimit(50);
      chain.reset();
      equal(chain.read(buf), 8);
      chain.reset();
      equal(copy(chain, never), WouldBlock);
      equal(copy(chain, sink), 42);
      empty.consume(take.limit);
      ok(empty.readReady() && repeat.readReady() && sink.writeReady() && !sink.flush());
    };
  });

  allocatesNothing("ReadBuf and its cursor", () => {
    const into = new ReadBuf(new Uint8Array(8));
    return () => {
      into.reset();
      const cursor = into.cursor();
      cursor.setByte(1, 5);
      cursor.advance(2);
      cursor.append(buf, 0, 2);
      equal(writeAll(cursor, buf), WriteZero);
      equal(cursor.write(buf), 4);
      ok(!cursor.flush() && !cursor.free && cursor.written === into.capacity);
      into.reset();
      into.assumeInitialized(2);
      into.setFilled(into.initialized);
      into.initialize();
      equal(into.buffer.length, into.filled + into.free);
      into.clear();
    };
  });

  allocatesNothing("reading into a ReadBuf", () => {
    const source = new ScriptedStream({ reads: ["a", WouldBlock, "b\nlong;", Interrupted, "x;yz"] });
    const into = new ReadBuf(3);
    const direct = { readBuf: (cursor) => cursor.advance(1) };
    return () => {
      source.rewind();
      into.reset();
      equal(readBufExact(source, into), WouldBlock);
      equal(readLine(source, into), 3);
      into.clear();
      equal(readUntil(source, 0x3b, into), BufferFull);
      equal(readToEnd(source, into), BufferFull);
      equal(skipUntil(source, 0x3b) + skipUntil(source, 0x3b), 4);
      into.clear();
      equal(readToEnd(source, into), 2);
      equal(readBufExact(source, into), UnexpectedEof);
      equal(hasDataLeft(source), false);
      equal(readBuf(direct, into), 1);
    };
  });

  allocatesNothing("vectored transfers", () => {
    const slices = new IoSlices(2);
    const ring = new RingBuffer(6);
    return () => {
      slices.clear();
      slices.add(buf, 0, 2);
      slices.add(buf, 2);
      equal(writeVectored(ring, slices), 6);
      equal(writeAllVectored(ring, slices), WouldBlock);
      equal(slices.progress(slices.count - 1), 4);
      slices.rewind(1);
      equal(readVectored(ring, slices), 6);
      equal(readVectored(ring, slices), WouldBlock);
      equal(slices.position + slices.remaining, slices.total);
      slices.advance(1);
      equal(writeAllVectored(ring, slices), 8);
    };
  });

  allocatesNothing("BufferPool to exhaustion", () => {
    const pool = new BufferPool({ count: 1, size: 16 });
    return () => {
      const lent = pool.acquire();
      equal(pool.acquire(), OutOfMemory);
      pool.release(lent);
      equal(pool.available, 1);
    };
  });

  allocatesNothing("Blocking to its deadline", () => {
    const stream = new Blocking(new RingBuffer(8), new SimClock(), { timeoutMs: 1 });
    return () => {
      equal(stream.read(buf), TimedOut);
      equal(stream.fillBuf(), TimedOut);
      equal(stream.write(buf), 8);
      equal(stream.write(buf), TimedOut);
      ok(!stream.flush() && stream.readReady() && !stream.writeReady());
      equal(stream.buffer.length - stream.start, stream.fillBuf());
      stream.consume(8);
    };
  });

  allocatesNothing("integers and floats", () => {
    const ring = new RingBuffer(24);
    const reader = new BinaryReader(ring);
    const writer = new BinaryWriter(ring, { byteOrder: "little" });
    return () => {
      equal(
        writer.writeUint(4294967295, 4) + writer.writeInt(-5, 8) + writer.writeFloat(1 / 2, 4, "big"),
        16,
      );
      equal(writer.writeFloat(1, 8, "big"), 8);
      equal(writer.writeInt(0, 1), WouldBlock);
      equal(reader.readUint(4), 4294967295);
      equal(reader.readInt(8, "little"), -5);
      equal(reader.readFloat(4), 1 / 2);
      errorKind(reader.readUint(8), "InvalidData");
      equal(reader.readFloat(8), WouldBlock);
    };
  });

  allocatesNothing("SyncStream's synchronous side", () => {
    const stream = new SyncStream(undefined, undefined, { writeBuffer: 8 });
    return () => {
      equal(stream.read(buf), WouldBlock);
      equal(readExact(stream, buf), stream.fillBuf());
      stream.consume(stream.peek(buf) + stream.start);
      writeAll(stream, buf);
      equal(stream.write(buf), WouldBlock);
      ok(!stream.flush() && !stream.readReady() && !stream.writeReady() && stream.unwritten === 8);
    };
  });

  allocatesNothing("the synchronous members of AsyncReader and AsyncWriter, with no call waiting", () => {
    const stream = new NeverReadyStream();
    const reader = new AsyncReader(stream, new SimClock(), { timeoutMs: 1 });
    const writer = new AsyncWriter(stream, new SimClock(), { timeoutMs: 1 });
    return () => {
      reader.cancel();
      writer.cancel();
      equal(reader.progress + writer.progress, 0);
    };
  });

  allocatesNothing("the test doubles", () => {
    const source = new SliceReader(bytesOf("some bytes to move"));
    const from = new FaultyStream(source);
    const nothing = new NullStream();
    const to = new FaultyStream(nothing);
    return () => {
      source.seek(0);
      nothing.discarded = 0;
      while (copy(from, to) === WouldBlock);
      equal(nothing.discarded, 18);
    };
  });
});
