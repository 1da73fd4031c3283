import {
  BrokenPipe,
  BufferFull,
  BufReader,
  Interrupted,
  InvalidInput,
  Overrun,
  readExact,
  RingBuffer,
  UnexpectedEof,
  WouldBlock,
  writeText,
} from "steadyio";
import { ScriptedStream } from "steadyio/sim";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { boaster, logged, readText, sliceOf } from "./reading.js";

function scripted(reads, buffer) {
  return new BufReader(new ScriptedStream({ reads }), { buffer });
}

describe("BufReader", () => {
  it("serves small reads from one large one, and passes large ones straight through", () => {
    const reader = new BufReader(logged(sliceOf("abcdefghijklmnop")), { buffer: 4 });
    equal(readText(reader, 1), "a");
    equal(readText(reader, 9), "bcd");
    equal(readText(reader, 6), "efghij");
    equal(readExact(reader, new Uint8Array(5)), 5);
    deepEqual(reader.inner.lengths, [4, 6, 5]);
  });

  it("appends to what is buffered, and shows it without a read", () => {
    const reader = scripted(["abc", WouldBlock, "defg"], 4);
    const seen = new Uint8Array(4);
    equal(reader.peek(seen), 0);
    equal(reader.readIntoBuf(), 3);
    reader.consume(2);
    equal(reader.readIntoBuf(), WouldBlock);
    equal(reader.readIntoBuf(), 3);
    equal(reader.readIntoBuf(), BufferFull);
    equal(reader.peek(seen), 4);
    equalBytes(seen, bytesOf("cdef"));
    reader.consume(3);
    equal(reader.readIntoBuf(), 1);
    equal(reader.readIntoBuf(), 0);
    equal(readText(reader), "fg");
  });

  it("reports a gap at its place, even when look-ahead met it early", () => {
    const reader = scripted(["ab", Overrun, "cd"], 8);
    reader.fillBuf();
    equal(reader.readIntoBuf(), Overrun);
    equal(reader.readIntoBuf(), Overrun);
    equal(readText(reader), "ab");
    equal(readText(reader), Overrun);
    equal(readText(reader), "cd");
  });

  it("makes readExact all or nothing on any source", () => {
    const reader = scripted(["a", WouldBlock, "b", Interrupted, BrokenPipe, "cd"], 4);
    const buf = new Uint8Array(3);
    equal(readExact(reader, buf), WouldBlock);
    equal(readExact(reader, buf), BrokenPipe);
    equal(readExact(reader, buf), 3);
    equalBytes(buf, bytesOf("abc"));
    equal(readExact(reader, buf), UnexpectedEof);
    equal(readText(reader), "d");
  });

  it("never lets readExact join the two sides of a gap", () => {
    const reader = scripted(["a", Overrun, "bc", Overrun, "de"], 4);
    const buf = new Uint8Array(2);
    for (let i = 0; i < 2; i++) {
      equal(readExact(reader, buf), Overrun);
      equal(readExact(reader, buf), 2);
      equalBytes(buf, bytesOf(i ? "de" : "bc"));
    }
  });

  it("asks a ring about a length beyond its own capacity", () => {
    const reader = new BufReader(new RingBuffer(8), { buffer: 2 });
    writeText(reader.inner, "abcd");
    reader.fillBuf();
    equal(readExact(reader, new Uint8Array(5)), WouldBlock);
    equal(readExact(reader, new Uint8Array(11)), InvalidInput);
    equal(readExact(reader, new Uint8Array(4)), 4);
  });

  it("keeps an error that readReady met for the next read", () => {
    const reader = scripted([WouldBlock, BrokenPipe, "a"], 4);
    ok(!reader.readReady());
    ok(reader.readReady() && reader.readReady());
    equal(readText(reader), BrokenPipe);
    equal(readText(reader), "a");
  });

  it("seeks from the logical position, and keeps the buffer for a short move", () => {
    const reader = new BufReader(logged(sliceOf("abcdefghij")), { buffer: 4 });
    equal(readText(reader, 1), "a");
    equal(reader.seek(0, "current"), 1);
    equal(reader.seek(2, "current"), 3);
    equal(reader.seek(-3, "current"), 0);
    equal(readText(reader, 1), "a");
    equal(reader.inner.lengths.length, 1);
    equal(reader.seek(-2, "current"), InvalidInput);
    equal(reader.seek(5, "current"), 6);
    equal(readText(reader, 1), "g");
    equal(reader.seek(-1, "end"), 9);
    equal(readText(reader, 1), "j");
  });

  it("does not step back into bytes that a large read has passed", () => {
    const reader = new BufReader(sliceOf("abcdefgh"), { buffer: 2 });
    reader.consume(reader.fillBuf());
    equal(readText(reader, 4), "cdef");
    equal(reader.seek(-1, "current"), 5);
    equal(readText(reader, 1), "f");
  });

  it("catches a source that claims too much, and a capacity of 0", () => {
    throws(() => new BufReader(boaster).fillBuf(), "count");
    throws(() => new BufReader(boaster, { buffer: 0 }), "capacity");
  });
});
