import { ReadBuf, writeInteger, WriteZero } from "steadyio";
import { filledText } from "../io/reading.js";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";

describe("ReadBuf", () => {
  it("counts its own storage as initialized, and a caller's as stale", () => {
    equal(new ReadBuf(4).initialized, 4);
    const into = new ReadBuf(bytesOf("old!"));
    equalBytes([into.capacity, into.filled, into.initialized, into.free], [4, 0, 0, 4]);
    throws(() => into.setFilled(1), "filled");
    throws(() => new ReadBuf(0), "capacity");
  });

  it("zeroes only what is stale, and only once", () => {
    const into = new ReadBuf(bytesOf("old!"));
    into.assumeInitialized(2);
    into.assumeInitialized(1);
    into.initialize();
    equalBytes(into.buffer, [111, 108, 0, 0]);
    into.buffer[3] = 9;
    into.clear();
    into.initialize();
    equal(into.buffer[3], 9);
  });

  it("moves the filled mark both ways, and forgets everything when reset", () => {
    const into = new ReadBuf(4);
    into.cursor().append(bytesOf("abc"));
    into.setFilled(1);
    equal(filledText(into), "a");
    into.setFilled(3);
    equal(filledText(into), "abc");
    into.reset();
    equal(into.filled + into.initialized, 0);
    into.reset(new Uint8Array(9));
    equal(into.free, 9);
    throws(() => into.reset([1]), "Uint8Array");
  });
});

describe("ReadBuf's cursor", () => {
  it("is one object, and counts from each time it is taken", () => {
    const into = new ReadBuf(bytesOf("......"));
    const cursor = into.cursor();
    cursor.append(bytesOf("ab"));
    equal(cursor.written, 2);
    ok(into.cursor(3) === cursor);
    equal(cursor.written, 0);
    equal(writeInteger(cursor, 1234), WriteZero);
    equal(cursor.write(bytesOf("cdef")), 3);
    equal(cursor.write(bytesOf("f")), WriteZero);
    equal(filledText(into), "abcde");
    equal(into.initialized, 5);
  });

  it("advances over set bytes and zeros, never over old ones", () => {
    const into = new ReadBuf(bytesOf("secret"));
    into.assumeInitialized(3);
    const cursor = into.cursor();
    cursor.setByte(3, 7);
    cursor.setByte(1, 5);
    cursor.advance(2);
    cursor.advance(3);
    equalBytes(bytesOf(filledText(into)), [0, 5, 0, 7, 0]);
    into.clear();
    into.cursor().advance(6);
    equalBytes(into.buffer, [0, 0, 0, 0, 0, 0]);
  });

  it("throws past its room, and changes nothing", () => {
    const into = new ReadBuf(2);
    const cursor = into.cursor();
    throws(() => cursor.append(bytesOf("abc")), "length");
    throws(() => cursor.advance(3), "count");
    throws(() => cursor.setByte(2, 0), "index");
    throws(() => cursor.setByte(0, 256), "byte");
    throws(() => into.cursor(3), "length");
    equal(into.filled, 0);
  });
});
