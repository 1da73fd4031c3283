import { InvalidSfdp, parseSfdp } from "steadyio/flash";
import { deepEqual, equal, errorKind, throws } from "../support/assert.js";
import { basicTable, otherTable, sfdpOf } from "./sfdp-tables.js";

const parse = (fields) => parseSfdp(sfdpOf([basicTable(fields)]));
const USUAL = {
  size: 0x100000,
  pageSize: 256,
  eraseTypes: [
    { size: 4096, opcode: 0x20 },
    { size: 65536, opcode: 0xd8 },
  ],
};

describe("parseSfdp", () => {
  it("reads the basic table of every revision", () => {
    deepEqual(parse({ words: 9, minor: 0 }), USUAL);
    deepEqual(parse({ words: 16, minor: 5 }), USUAL);
    deepEqual(parse({ words: 20, minor: 7 }), USUAL);
    deepEqual(parse({ words: 23, minor: 10 }), USUAL);
  });

  it("takes the page size from word 11 only where the table has one", () => {
    equal(parse({ pageExponent: 9 }).pageSize, 512);
    equal(parse({ pageExponent: 9, words: 9 }).pageSize, 256);
    equal(parse({ firstByte: 0xe1, words: 9 }).pageSize, 1);
  });

  it("reads a density in either form, up to 4 GiB", () => {
    equal(parse({ density: 0x7fffffff }).size, 0x10000000);
    equal(parse({ density: 0x80000020 }).size, 0x20000000);
    equal(parse({ density: 0x80000023 }).size, 4294967296);
  });

  it("sorts erase types, and passes over unused entries", () => {
    deepEqual(parse({ erases: [0, 0xff, 16, 0xd8, 0xff, 0xff, 12, 0x20] }), USUAL);
    const sizes = parse({ erases: [12, 0x20, 17, 0xd8, 15, 0x52, 8, 0x81] }).eraseTypes.map(
      (type) => type.size,
    );
    deepEqual(sizes, [256, 4096, 32768, 131072]);
  });

  it("falls back on the 4 KiB erase of word 1", () => {
    deepEqual(parse({ erases: [] }).eraseTypes, [{ size: 4096, opcode: 0x20 }]);
  });

  it("prefers the latest basic table that the dump holds", () => {
    const old = basicTable({ words: 9, minor: 0 });
    const vendor = otherTable(0x0100, new Uint8Array(64));
    equal(parseSfdp(sfdpOf([old, vendor, basicTable({ pageExponent: 9 })])).pageSize, 512);
    equal(parseSfdp(sfdpOf([basicTable({ pageExponent: 9 }), old])).pageSize, 512);
    deepEqual(parseSfdp(sfdpOf([old, basicTable({ pageExponent: 9, at: 0x1120 })])), USUAL);
  });

  it("needs nothing past the basic table", () => {
    const dump = sfdpOf([basicTable(), otherTable(0xff81, new Uint8Array(8))]);
    deepEqual(parseSfdp(dump.subarray(0, 0x30 + 64)), USUAL);
    equal(parseSfdp(dump.subarray(0, 0x30 + 63)), InvalidSfdp);
  });

  it("refuses impossible fields", () => {
    [
      { words: 8 },
      { density: 0 },
      { density: 0x7ffffe },
      { density: 0xffffffff },
      { density: 0x80000024 },
      { pageExponent: 15 },
      { erases: [21, 0xd8] },
      { erases: [40, 0xd8] },
      { erases: [3, 0x20] },
      { erases: [12, 0x00] },
      { erases: [12, 0xff] },
      { erases: [], firstByte: 0xe7 },
    ].forEach((fields) => errorKind(parse(fields), "InvalidData", JSON.stringify(fields)));
  });

  it("refuses a damaged signature, revision, ID or pointer", () => {
    [0, 3, 5, 8, 10, 12, 14].forEach((index) => {
      const dump = sfdpOf([basicTable()]);
      dump[index] ^= 2;
      equal(parseSfdp(dump), InvalidSfdp, "byte " + index);
    });
    equal(parseSfdp(new Uint8Array(0)), InvalidSfdp);
    equal(parseSfdp(new Uint8Array(256)), InvalidSfdp);
  });

  it("throws on anything but bytes", () => {
    throws(() => parseSfdp("SFDP"));
  });
});
