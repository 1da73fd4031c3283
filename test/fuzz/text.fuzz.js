// The kernels for text and numbers, against the engine's own conversions.
import assert from "node:assert/strict";
import * as io from "steadyio";
import { bytesOf, textOf } from "../support/bytes.js";

export const seeds = [
  "-4807.038123,27900919299408962,0.30000000000000004,1fA0",
  "\x3f\xb9\x99\x99\x99\x99\x99\x9a\x7f\x7f\xff\xff\x00\x00\x00\x01",
  "\x3d\xd8\x00\xde\xac\x20\x00\x00".repeat(40),
].map(bytesOf);

/** What a writer gives to a sink that takes at most `most` bytes at a time. */
function written(most, write, ...args) {
  const chunks = [];
  const sink = {
    write: (buf, offset, length) =>
      chunks[chunks.push(buf.slice(offset, offset + Math.min(length, most))) - 1].length,
  };
  const count = write(sink, ...args);
  return io.isError(count) ? count : Buffer.concat(chunks, count);
}

function checkParsing(field) {
  const bytes = bytesOf(field);
  const value = io.parseDecimal(bytes, 0, bytes.length);
  if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(field) || field.length > 255) assert.equal(value, NaN);
  else if (field.length <= 30) assert.equal(value, Number(field) + 0);
  else assert.ok(Math.abs(value - Number(field)) <= Math.abs(value) * Number.EPSILON);
  const hex = /^[\da-f]+$/i.test(field) ? Number(`0x${field}`) : NaN;
  assert.equal(io.parseHex(bytes, 0, bytes.length), hex < 2 ** 53 ? hex : NaN);
}

function checkNumbers(bytes, detail) {
  const [size, decimals] = [1 + (detail % 6), detail % 16];
  const stored = Buffer.alloc(8);
  const integer = io.getInt(bytes, 1, size, io.LITTLE_ENDIAN);
  assert.equal(integer, bytes.readIntLE(1, size));
  assert.equal(io.getUint(bytes, 1, size), bytes.readUIntBE(1, size));
  io.setInt(stored, 0, integer, size);
  assert.equal(stored.readIntBE(0, size), integer);
  assert.equal(
    `${written(9, io.writeInteger, integer, decimals, io.PAD_SPACE)}`,
    `${integer}`.padStart(decimals),
  );
  assert.equal(`${written(9, io.writeHex, Math.abs(integer))}`, Math.abs(integer).toString(16));

  assert.equal(io.getFloat(bytes, 0, 8), bytes.readDoubleBE());
  assert.equal(io.getFloat(bytes, 0, 4, io.LITTLE_ENDIAN), bytes.readFloatLE());
  for (const value of [
    bytes.readDoubleBE(),
    bytes.readFloatLE() * (1 + detail / 2 ** 28),
    integer / 2 ** decimals,
  ]) {
    io.setFloat(stored, 0, value, 8);
    assert.equal(stored.readDoubleBE(), value);
    io.setFloat(stored, 0, value, 4, io.LITTLE_ENDIAN);
    assert.equal(stored.readFloatLE(), Math.fround(value));
    const fixed = written(9, io.writeFixed, value, decimals);
    if (Number.isFinite(value) && Math.abs(value) >= 2 ** 53) assert.equal(fixed, io.InvalidInput);
    else assert.equal(`${fixed}`, value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));
  }
}

export function run(input) {
  const bytes = Buffer.from(input);
  textOf(input).split(",").forEach(checkParsing);
  for (let at = 0; at + 8 <= Math.min(bytes.length, 40); at += 4)
    checkNumbers(bytes.subarray(at), bytes[at + 7]);

  const text = bytes.toString("utf16le");
  const utf8 = Buffer.from(text);
  assert.equal(io.textLength(text), utf8.length);
  assert.deepEqual(written(1 + (bytes[0] ?? 0), io.writeText, text), utf8);
  assert.ok(io.equalsText(utf8, 0, utf8.length, text));
  assert.equal(io.startsWithText(bytes, 0, bytes.length, text), utf8.equals(bytes.subarray(0, utf8.length)));
  assert.equal(`${written(300, io.writeHexBytes, bytes)}`, bytes.toString("hex"));
}
