import {
  Cursor,
  InvalidInput,
  readExact,
  SliceReader,
  SliceWriter,
  UnexpectedEof,
  writeAll,
  writeText,
  WriteZero,
} from "steadyio";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { readText, sliceOf } from "./reading.js";

function seeks(make) {
  it("seeks from the start, the current place and the end", () => {
    const stream = make("abcdef");
    equal(stream.seek(2), 2);
    equal(stream.seek(1, "current"), 3);
    equal(readText(stream, 1), "d");
    equal(stream.seek(-1, "end"), 5);
    equal(readText(stream), "f");
    equal(stream.position, 6);
  });

  it("reads 0 past the end, however far", () => {
    const stream = make("abc");
    equal(stream.seek(5000000000), 5000000000);
    equal(readText(stream), "");
    equal(stream.fillBuf(), 0);
    equal(stream.seek(-4999999999, "current"), 1);
    equal(readText(stream), "bc");
  });

  it("stays put after a seek before the start, past 2^53 or with bad arguments", () => {
    const stream = make("abc");
    stream.seek(1);
    equal(stream.seek(-2, "current"), InvalidInput);
    equal(stream.seek(9007199254740991, "end"), InvalidInput);
    throws(() => stream.seek(0.5), "offset");
    throws(() => stream.seek(0, "middle"), "whence");
    equal(stream.position, 1);
  });
}

describe("SliceReader", () => {
  seeks((text) => new SliceReader(bytesOf("<<" + text + ">>"), 2, text.length));

  it("peeks without consuming, and starts again on another range", () => {
    const reader = sliceOf("abc");
    const buf = new Uint8Array(2);
    equal(reader.peek(buf), 2);
    equalBytes(buf, bytesOf("ab"));
    equal(reader.remaining, 3);
    equal(readExact(reader, new Uint8Array(4)), UnexpectedEof);
    reader.reset(bytesOf("wxyz"), 1, 2);
    throws(() => reader.reset(buf, 1, 2), "range");
    equal(readText(reader), "xy");
  });
});

describe("SliceWriter", () => {
  it("takes what fits in its range, and then gives an error, never 0", () => {
    const storage = bytesOf(".....");
    const writer = new SliceWriter(storage, 1, 3);
    equal(writer.write(bytesOf("abcd")), 3);
    equal(writer.write(bytesOf("d")), WriteZero);
    equal(writer.write(storage, 0, 0), 0);
    equal(writer.length, 3);
    equal(writer.free, 0);
    equalBytes(storage, bytesOf(".abc."));
  });

  it("makes writeAll all or nothing, and starts again when cleared", () => {
    const writer = new SliceWriter(new Uint8Array(3));
    equal(writeAll(writer, bytesOf("ab")), 2);
    equal(writeAll(writer, bytesOf("cd")), WriteZero);
    equal(writer.length, 2);
    writer.clear();
    equal(writeAll(writer, bytesOf("xyz")), 3);
    equalBytes(writer.buffer, bytesOf("xyz"));
  });
});

describe("Cursor", () => {
  seeks((text) => new Cursor(bytesOf(text)));

  it("starts empty from a capacity, and overwrites and extends up to it", () => {
    const cursor = new Cursor(5);
    equal(readText(cursor), "");
    writeText(cursor, "abc");
    cursor.seek(2);
    equal(cursor.write(bytesOf("WXYZ")), 3);
    equal(cursor.write(bytesOf("Z")), WriteZero);
    cursor.seek(0);
    equal(readText(cursor), "abWXY");
  });

  it("fills a gap with zeros, not with what was cut off", () => {
    const cursor = new Cursor(bytesOf("secret"));
    cursor.truncate(1);
    cursor.seek(4);
    equal(cursor.length, 1);
    writeText(cursor, "!");
    cursor.seek(0);
    equalBytes(bytesOf(readText(cursor)), [115, 0, 0, 0, 33]);
    throws(() => cursor.truncate(6), "length");
  });

  it("refuses a write past its capacity, and is empty when cleared", () => {
    const cursor = new Cursor(bytesOf("ab"));
    cursor.seek(9);
    equal(cursor.write(bytesOf("c")), WriteZero);
    equal(cursor.length, 2);
    cursor.clear();
    equal(cursor.length + cursor.position, 0);
    throws(() => new Cursor(0), "capacity");
  });
});
