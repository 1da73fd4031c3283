import {
  BIG_ENDIAN,
  equalsText,
  getFloat,
  getInt,
  getUint,
  LITTLE_ENDIAN,
  parseDecimal,
  parseHex,
  setFloat,
  setInt,
  setUint,
  SliceWriter,
  startsWithText,
  writeText,
} from "steadyio";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";

const UINT = [setUint, getUint];
const INT = [setInt, getInt];
const FLOAT = [setFloat, getFloat];

// The type, a value, and its bytes with the most significant first.
const VALUES = [
  [UINT, 0xfe, [0xfe]],
  [UINT, 0xfedcba98, [0xfe, 0xdc, 0xba, 0x98]],
  [UINT, 9007199254740991, [0, 0x1f, 255, 255, 255, 255, 255, 255]],
  [INT, -128, [0x80]],
  [INT, -70000, [0xfe, 0xee, 0x90]],
  [INT, -140737488355328, [0x80, 0, 0, 0, 0, 0]],
  [INT, -9007199254740991, [0xe0, 0, 0, 0, 0, 0, 1]],
  [FLOAT, -1.5, [0xbf, 0xc0, 0, 0]],
  [FLOAT, 0, [0, 0, 0, 0]],
  [FLOAT, Infinity, [0x7f, 0x80, 0, 0]],
  [FLOAT, 1 / 10, [0x3f, 0xb9, 0x99, 0x99, 0x99, 0x99, 0x99, 0x9a]],
];

/** Calls `helper` on a text that has other digits on both sides. */
const within = (helper, text, more) => helper(bytesOf("11" + text + "11"), 2, text.length, more);

describe("numbers at an offset", () => {
  it("are stored and fetched in both byte orders, and touch nothing around them", () => {
    VALUES.forEach((row) =>
      [undefined, BIG_ENDIAN, LITTLE_ENDIAN].forEach((order) => {
        const size = row[2].length;
        const buf = new Uint8Array(size + 2).fill(7);
        equal(row[0][0](buf, 1, row[1], size, order), 1 + size);
        equalBytes(buf, [7].concat(order === LITTLE_ENDIAN ? row[2].slice().reverse() : row[2], [7]));
        equal(row[0][1](buf, 1, size, order), row[1]);
      }),
    );
  });

  it("round a float of four bytes to even, and keep NaN", () => {
    const buf = new Uint8Array(4);
    const stored = (value) => setFloat(buf, 0, value, 4) && getFloat(buf, 0, 4);
    equal(stored(16777217), 16777216);
    equal(stored(16777219), 16777220);
    equal(stored(1e39), Infinity);
    ok(isNaN(stored(NaN)));
  });

  it("are NaN beyond 53 bits", () => {
    ok(isNaN(getUint(new Uint8Array([0x20, 0, 0, 0, 0, 0, 0]), 0, 7)));
    ok(isNaN(getInt(new Uint8Array([0xe0, 0, 0, 0, 0, 0, 0]), 0, 7)));
  });

  it("refuse a bad value, size, place or order, and store nothing", () => {
    const buf = new Uint8Array(4);
    [-1, 256, 0.5, NaN, "1"].forEach((value) => throws(() => setUint(buf, 0, value, 1), "value"));
    [-129, 128].forEach((value) => throws(() => setInt(buf, 0, value, 1), "value"));
    throws(() => setFloat(buf, 0, "1", 4), "number");
    throws(() => getUint(buf, 0, 0), "size");
    throws(() => getFloat(buf, 0, 2), "size");
    throws(() => setUint(buf, 3, 257, 2), "range");
    throws(() => getInt(buf, -1, 2), "range");
    throws(() => setUint(buf, 0, 1, 2, true), "byteOrder");
    equalBytes(buf, [0, 0, 0, 0]);
  });
});

describe("comparing with a text", () => {
  it("sees only the range", () => {
    ok(within(equalsText, "OK", "OK") && within(equalsText, "", ""));
    ok(!within(equalsText, "OK", "OK1") && !within(equalsText, "OK", "O") && !within(equalsText, "OK", "Ok"));
    ok(
      within(startsWithText, "OK", "O") &&
        within(startsWithText, "OK", "OK") &&
        within(startsWithText, "OK", ""),
    );
    ok(!within(startsWithText, "OK", "OK1") && !within(startsWithText, "OK", "K"));
    throws(() => within(equalsText, "1", 1), "string");
    throws(() => startsWithText(new Uint8Array(1), 0, 2, ""), "range");
  });

  it("matches what writeText writes", () => {
    const out = new SliceWriter(new Uint8Array(16));
    const length = writeText(out, "a\0€😀");
    ok(equalsText(out.buffer, 0, length, "a\0€😀"));
    ok(!startsWithText(out.buffer, 0, length - 1, "a\0€😀"));
  });
});

describe("parsing a range", () => {
  it("takes a decimal with a sign and a point", () => {
    equal(within(parseDecimal, "-012.50"), -12.5);
    equal(within(parseDecimal, "+.5") + within(parseDecimal, "5."), 5.5);
    equal(within(parseDecimal, "4807.038"), 4807038 / 1000);
    equal(1 / within(parseDecimal, "-0.0"), Infinity);
    ["", "-", ".", "+.", "1.2.3", "1e3", " 1", "1-", "--1", "0x1"].forEach((text) =>
      ok(isNaN(within(parseDecimal, text)), text),
    );
  });

  it("takes hexadecimal digits of up to 53 bits", () => {
    equal(within(parseHex, "00fF"), 255);
    equal(within(parseHex, "1fffffffffffff"), 9007199254740991);
    ["", "0x1", "-1", "g", "@", "20000000000000"].forEach((text) => ok(isNaN(within(parseHex, text)), text));
  });
});
