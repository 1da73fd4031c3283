import {
  BrokenPipe,
  BufferFull,
  hasDataLeft,
  Interrupted,
  ReadBuf,
  readBuf,
  readBufExact,
  readLine,
  readToEnd,
  readUntil,
  skipUntil,
  Take,
  UnexpectedEof,
  WouldBlock,
} from "steadyio";
import { ScriptedStream } from "steadyio/sim";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { boaster, filledText, logged, readText, sliceOf } from "./reading.js";

const script = (reads) => new ScriptedStream({ reads });

describe("readBuf", () => {
  it("shows a reader no stale byte, not even one that claims bytes it never wrote", () => {
    const into = new ReadBuf(bytesOf("key"));
    equal(readBuf({ read: () => 1 }, into, 2), 1);
    equalBytes(into.buffer, [0, 0, 0]);
  });

  it("zeroes nothing for a source that writes through the cursor", () => {
    const into = new ReadBuf(bytesOf("old"));
    equal(readBuf({ readBuf: (cursor) => cursor.append(bytesOf("N")) }, into), 1);
    equalBytes(into.buffer, bytesOf("Nld"));
    equal(readBuf({ readBuf: () => WouldBlock }, into), WouldBlock);
    equal(into.initialized, 1);
  });

  it("catches a reader that claims more than it was offered", () => {
    const into = new ReadBuf(4);
    throws(() => readBuf(boaster, into, 2), "count");
    throws(() => readBuf({ readBuf: (cursor) => cursor.advance(3) }, into, 2), "count");
    throws(() => readBuf({ read: () => -1 }, into), "count");
    equal(into.filled, 0);
  });
});

describe("readBufExact", () => {
  it("keeps its progress on any error, and reads no more than asked", () => {
    const source = script(["a", WouldBlock, "b", Interrupted, BrokenPipe, "cde"]);
    const into = new ReadBuf(8);
    equal(readBufExact(source, into, 4), WouldBlock);
    equal(readBufExact(source, into, 4), BrokenPipe);
    equal(readBufExact(source, into, 4), 4);
    equal(filledText(into), "abcd");
    equal(readBufExact(source, into), UnexpectedEof);
    equal(filledText(into), "abcde");
    throws(() => readBufExact(source, into, 9), "filled");
  });
});

describe("readUntil and readLine", () => {
  it("include the delimiter, resume after WouldBlock, and give 0 only at the end", () => {
    const source = script(["a", WouldBlock, Interrupted, "b\r\n\nc"]);
    const line = new ReadBuf(4);
    equal(readLine(source, line), WouldBlock);
    ["ab\r\n", "\n", "c", ""].forEach((expected) => {
      equal(readLine(source, line), expected.length);
      equal(filledText(line), expected);
      line.clear();
    });
  });

  it("leave what does not fit in the source", () => {
    const source = sliceOf("abc;de");
    const into = new ReadBuf(2);
    equal(readUntil(source, 0x3b, into), BufferFull);
    into.clear();
    equal(readUntil(source, 0x3b, into), 2);
    equal(filledText(into), "c;");
    into.clear();
    equal(readUntil(source, 0x3b, into), 2);
    throws(() => readUntil(source, ";", into), "delimiter");
  });
});

describe("skipUntil and hasDataLeft", () => {
  it("discard through the delimiter, and tell the end from WouldBlock", () => {
    const source = script(["a", WouldBlock, "b", Interrupted, "c;de", WouldBlock, "f"]);
    equal(skipUntil(source, 0x3b), WouldBlock);
    equal(skipUntil(source, 0x3b), 3);
    equal(hasDataLeft(source), true);
    equal(readText(source), "de");
    equal(hasDataLeft(source), WouldBlock);
    equal(skipUntil(source, 0x3b), 1);
    equal(hasDataLeft(source), false);
  });
});

describe("readToEnd", () => {
  it("resumes after errors, and accepts an exact fit from a BufRead", () => {
    const source = script(["ab", Interrupted, WouldBlock, "cd"]);
    const into = new ReadBuf(4);
    equal(readToEnd(source, into), WouldBlock);
    equal(readToEnd(source, into), 4);
    equal(filledText(into), "abcd");
  });

  it("gives BufferFull, and drops no byte to find out", () => {
    const lender = sliceOf("abc");
    equal(readToEnd(lender, new ReadBuf(2)), BufferFull);
    equal(readText(lender), "c");
    const plain = new Take(logged(sliceOf("abc")), 9);
    equal(readToEnd(plain, new ReadBuf(2)), BufferFull);
    equal(readToEnd(plain, new ReadBuf(2)), 1);
  });
});
