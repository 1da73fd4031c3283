import assert from "node:assert/strict";
import { isError, RingBuffer } from "steadyio";
import { NmeaReader, NmeaWriter } from "steadyio/codec";
import { bytesOf, textOf } from "../support/bytes.js";

export const seeds = [
  "GPGGA,093015.50,4807.038,N,01131.000,E,1,08,0.9,-3.3,M,,,,",
  "GPZDA,235960.1234,29,02,2024,290200,aF09",
  "PUBX,+1,.5,9000.0,S",
].map(bytesOf);

const hexOf = (field) => (/^[\da-f]+$/i.test(field) && +`0x${field}` < 2 ** 53 ? +`0x${field}` : NaN);

function timeOf(field) {
  const [, h, m, s, fraction = ""] = /^([01]\d|2[0-3])([0-5]\d)([0-5]\d|60)(?:\.(\d*))?$/.exec(field) ?? [];
  return ((h * 60 + +m) * 60 + +s) * 1000 + +`${fraction}000`.slice(0, 3);
}

// The writer supplies the checksum, so that mutated fields get past it.
export function run(input) {
  const payload = input.map((byte) => (byte > 0x2a && byte < 0x7f ? byte : 0x2c)).subarray(0, 255);
  const ring = new RingBuffer(300);
  if (isError(new NmeaWriter(ring).writeFrame(payload))) return assert.equal(payload.length, 0);
  const reader = new NmeaReader(ring);
  assert.equal(reader.next(), payload.length);
  textOf(payload)
    .split(",")
    .forEach((field, index) => {
      assert.equal(reader.fieldLength(index), field.length);
      const value = reader.decimal(index);
      if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(field) || Math.abs(field) >= 1e15) assert.ok(isError(value));
      else assert.ok(Math.abs(value - Number(field)) <= (field.length > 15 ? Math.abs(value) * 1e-13 : 0));
      assert.equal(isError(reader.hex(index)) ? NaN : reader.hex(index), hexOf(field));
      assert.equal(isError(reader.time(index)) ? NaN : reader.time(index), timeOf(field));
      const date = reader.date(index);
      if (!isError(date) && field.length === 6)
        assert.equal(new Date(date).toISOString().replace(/^..(..)-(..)-(..).*/, "$3$2$1"), field);
      const degrees = reader.coordinate(index);
      assert.ok(isError(degrees) || Math.abs(degrees) <= 180);
    });
}
