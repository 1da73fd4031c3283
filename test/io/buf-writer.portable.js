import {
  BrokenPipe,
  BufWriter,
  Cursor,
  Interrupted,
  InvalidInput,
  RingBuffer,
  WouldBlock,
  writeText,
  WriteZero,
} from "steadyio";
import { ScriptedStream } from "steadyio/sim";
import { equal, ok, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { boaster, readText } from "./reading.js";

function scripted(writes, buffer) {
  return new BufWriter(new ScriptedStream({ writes }), { buffer });
}

describe("BufWriter", () => {
  it("holds small writes until it is full or flushed, and sends a large one after them", () => {
    const writer = scripted([], 4);
    writeText(writer, "abc");
    equal(writer.inner.written().length, 0);
    equal(writer.write(bytesOf("defgh")), 5);
    writeText(writer, "i");
    equal(textOf(writer.inner.written()), "abcdefgh");
    equal(writer.flush(), undefined);
    equal(textOf(writer.inner.written()), "abcdefghi");
    equal(writer.inner.flushCount, 1);
  });

  it("keeps unwritten bytes after each kind of error, and sends none twice", () => {
    const writer = scripted([1, BrokenPipe, Interrupted, 1, WouldBlock, 1, 0], 8);
    writeText(writer, "abcde");
    equal(writer.flush(), BrokenPipe);
    equal(textOf(writer.buffer, writer.length), "bcde");
    equal(writer.flush(), WouldBlock);
    equal(writer.flush(), WriteZero);
    equal(writer.inner.flushCount, 0);
    equal(writer.flush(), undefined);
    equal(textOf(writer.inner.written()), "abcde");
  });

  it("sends no byte twice after the sink throws", () => {
    let calls = 0;
    const writer = new BufWriter({
      write() {
        if (calls++) throw new Error("broken");
        return 1;
      },
    });
    writeText(writer, "abc");
    throws(() => writer.flush(), "broken");
    equal(textOf(writer.buffer, writer.length), "bc");
  });

  it("takes what fits while the sink blocks, but nothing once it has failed", () => {
    const writer = scripted([BrokenPipe, WouldBlock, WouldBlock, WouldBlock], 4);
    writeText(writer, "ab");
    equal(writer.write(bytesOf("cde")), BrokenPipe);
    equal(writer.write(bytesOf("cde")), 2);
    equal(writer.write(bytesOf("e")), WouldBlock);
    ok(!writer.writeReady());
    ok(writer.writeReady());
    equal(textOf(writer.inner.written()), "abcd");
  });

  it("makes text all or nothing on any sink", () => {
    const writer = scripted([WouldBlock, 1, WouldBlock], 4);
    writeText(writer, "ab");
    equal(writeText(writer, "cde"), WouldBlock);
    equal(writeText(writer, "cde"), 3);
    writer.flush();
    equal(textOf(writer.inner.written()), "abcde");
  });

  it("asks a ring about a length beyond its own capacity", () => {
    const writer = new BufWriter(new RingBuffer(6), { buffer: 2 });
    equal(writeText(writer, "abcd"), 4);
    equal(writeText(writer, "efg"), WouldBlock);
    equal(writeText(writer, "1234567"), InvalidInput);
    equal(readText(writer.inner), "abcd");
  });

  it("writes out before it seeks, and can discard", () => {
    const writer = new BufWriter(new Cursor(8));
    writeText(writer, "abc");
    equal(writer.seek(-2, "current"), 1);
    writeText(writer, "lost");
    writer.clear();
    writeText(writer, "B");
    equal(writer.seek(0), 0);
    equal(readText(writer.inner), "aBc");
  });

  it("catches a sink that claims too much", () => {
    throws(() => new BufWriter(boaster, { buffer: 1 }).write(new Uint8Array(2)), "count");
  });
});
