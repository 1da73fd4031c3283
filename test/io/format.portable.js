import {
  Interrupted,
  InvalidInput,
  PartialTransfer,
  RingBuffer,
  SliceWriter,
  textLength,
  WouldBlock,
  writeFixed,
  writeHex,
  writeHexBytes,
  writeInteger,
  writeText,
  WriteZero,
} from "steadyio";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";

/** What `writer` makes of its arguments. It must also need exactly that much room, and write nothing with less. */
function written(writer, a, b, c) {
  const sink = new SliceWriter(new Uint8Array(40));
  const count = writer(sink, a, b, c);
  equal(count, sink.length);
  const text = textOf(sink.buffer, count);
  sink.reset(sink.buffer, 0, count);
  equal(writer(sink, a, b, c), count);
  sink.reset(sink.buffer, 0, count - 1);
  equal(writer(sink, a, b, c), WriteZero);
  equal(sink.length, 0);
  return text;
}

function encoded(text) {
  const sink = new SliceWriter(new Uint8Array(textLength(text)));
  equal(writeText(sink, text), sink.buffer.length);
  return sink.buffer;
}

/** A sink that answers with `results` in turn, and then takes everything. */
function answering(results) {
  return { write: (buf, offset, length) => (results.length ? results.shift() : length), flush() {} };
}

describe("writeText", () => {
  it("writes ASCII, a zero byte included", () => {
    equal(written(writeText, "ok\r\n"), "ok\r\n");
    equalBytes(encoded("a" + String.fromCharCode(0) + "b"), [97, 0, 98]);
  });

  it("writes nothing for an empty string, even to a closed sink", () => {
    const ring = new RingBuffer(1);
    ring.close();
    equal(writeText(ring, ""), 0);
  });

  it("writes characters of three and four bytes as UTF-8", () => {
    equalBytes(encoded("€"), [0xe2, 0x82, 0xac]);
    equalBytes(encoded("😀!"), [0xf0, 0x9f, 0x98, 0x80, 0x21]);
  });

  if (engine === "espruino")
    it("writes a string of bytes as it is", () => {
      equalBytes(encoded(String.fromCharCode(0xc3, 0xa9, 0xff)), [0xc3, 0xa9, 0xff]);
    });
  else
    it("writes two-byte characters, and U+FFFD for half a surrogate pair", () => {
      equalBytes(encoded(String.fromCharCode(0xe9, 0x7ff)), [0xc3, 0xa9, 0xdf, 0xbf]);
      equalBytes(encoded(String.fromCharCode(0xdc00, 0x41, 0xd800)), [239, 191, 189, 0x41, 239, 191, 189]);
    });

  it("leaves a ring unchanged when the text does not fit", () => {
    const ring = new RingBuffer(4);
    equal(writeText(ring, "ab"), 2);
    equal(writeText(ring, "cde"), WouldBlock);
    equal(writeText(ring, "abcde"), InvalidInput);
    equal(ring.length, 2);
  });

  it("refuses what is not a string", () => {
    throws(() => writeText(new RingBuffer(4), 12), "must be a string");
  });
});

describe("writeInteger", () => {
  it("writes every safe integer's digits", () => {
    equal(written(writeInteger, 0), "0");
    equal(written(writeInteger, 10), "10");
    equal(written(writeInteger, -999), "-999");
    equal(written(writeInteger, 4294967296), "4294967296");
    equal(written(writeInteger, -9007199254740991), "-9007199254740991");
  });

  it("pads with zeros after the sign, or spaces before it, and never cuts", () => {
    equal(written(writeInteger, -7, 4), "-007");
    equal(written(writeInteger, -7, 4, " "), "  -7");
    equal(written(writeInteger, 12345, 2), "12345");
  });

  it("refuses a fraction, a bad width and a bad pad before writing", () => {
    const ring = new RingBuffer(8);
    throws(() => writeInteger(ring, 1.5), "value");
    throws(() => writeInteger(ring, NaN), "value");
    throws(() => writeInteger(ring, 1, 256), "width");
    throws(() => writeInteger(ring, 1, 2, "x"), "pad");
    equal(ring.length, 0);
  });

  it("retries when interrupted, and never reports WouldBlock after a digit", () => {
    equal(writeInteger(answering([Interrupted, 1, Interrupted]), 123), 3);
    equal(writeInteger(answering([WouldBlock]), 123), WouldBlock);
    equal(writeInteger(answering([1, WouldBlock]), 123), PartialTransfer);
    equal(writeInteger(answering([1, 0]), 123), WriteZero);
    throws(() => writeInteger(answering([4]), 123), "count");
  });
});

describe("writeHex", () => {
  it("writes either case, padded to a width", () => {
    equal(written(writeHex, 0), "0");
    equal(written(writeHex, 0xbeef, 6), "00beef");
    equal(written(writeHex, 0xffffffff, 0, true), "FFFFFFFF");
    equal(written(writeHex, 9007199254740991), "1fffffffffffff");
  });

  it("refuses a negative value", () => {
    throws(() => writeHex(new RingBuffer(8), -1), "value");
  });

  it("writes a range of bytes", () => {
    equal(written(writeHexBytes, new Uint8Array([1, 0, 0x0a, 0xf0, 2]), 1, 3), "000af0");
  });
});

describe("writeFixed", () => {
  it("rounds halves away from zero, and carries", () => {
    // Halves are given as quotients, because Espruino does not parse decimal fractions exactly.
    equal(written(writeFixed, 345 / 16, 3), "21.563");
    equal(written(writeFixed, -5 / 2, 0), "-3");
    equal(written(writeFixed, 15 / 1000, 2), "0.01", "the nearest double is just below the half");
    equal(written(writeFixed, 9.9996, 3), "10.000");
    equal(written(writeFixed, -1 / 16, 4), "-0.0625");
    equal(written(writeFixed, -1234567891 / 1e7, 7), "-123.4567891");
    equal(written(writeFixed, 9007199254740991, 2), "9007199254740991.00");
  });

  it("gives no sign to a value that rounds to zero", () => {
    equal(written(writeFixed, -0.001, 2), "0.00");
  });

  it("names the values that have no digits, and refuses those with too many", () => {
    equal(written(writeFixed, NaN, 1), "NaN");
    equal(written(writeFixed, -Infinity, 1), "-Infinity");
    equal(written(writeFixed, Infinity, 1), "Infinity");
    equal(writeFixed(new RingBuffer(64), 1e21, 1), InvalidInput);
    throws(() => writeFixed(new RingBuffer(64), 1, 16), "decimals");
    throws(() => writeFixed(new RingBuffer(64), "1", 1), "must be a number");
  });
});

describe("a sink of the user's", () => {
  /** Keeps the text of each write, after doing `first`. */
  function listener(first) {
    const writes = [];
    const write = (buf, offset, length) => {
      if (first) first();
      writes.push(textOf(buf.subarray(offset, offset + length)));
      return length;
    };
    return { writes, write };
  }

  it("gets a text or number in one write, and a long one in blocks", () => {
    const sink = listener();
    const long = "0123456789".repeat(60);
    writeText(sink, "AT+CSQ\r");
    writeFixed(sink, -21.5625, 2);
    writeInteger(sink, 7, 255);
    equal(sink.writes.length, 3);
    equal(sink.writes[0] + sink.writes[1] + sink.writes[2].length, "AT+CSQ\r-21.56255");
    equal(writeText(sink, long), 600);
    equal(sink.writes.length, 6);
    equal(sink.writes.slice(3).join(""), long);
    equal(writeHexBytes(sink, bytesOf(long), 1, 131), 262);
    equal(sink.writes[7], "393031");
  });

  it("may write text itself before it takes its own", () => {
    const inner = listener();
    const outer = listener(() => writeText(inner, "a longer prefix"));
    writeText(outer, "first");
    writeInteger(outer, 2);
    equal(outer.writes.concat(inner.writes).join(), "first,2,a longer prefix,a longer prefix");
  });

  it("may throw, and text still goes out afterwards", () => {
    const broken = listener(() => {
      throw new Error("broken");
    });
    const sink = listener();
    throws(() => writeText(broken, "lost"), "broken");
    writeText(sink, "kept");
    equal(sink.writes.join(), "kept");
  });
});
