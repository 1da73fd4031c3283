// Random operations against Node's own encoders and against simple models.
import fc from "fast-check";
import assert from "node:assert/strict";
import {
  BinaryReader,
  BinaryWriter,
  BufReader,
  BufWriter,
  Cursor,
  IoSlices,
  isError,
  Overrun,
  readExact,
  readVectored,
  SliceReader,
  SliceWriter,
  WouldBlock,
  writeAll,
  writeAllVectored,
  writeFixed,
  writeHex,
  writeInteger,
  writeText,
} from "steadyio";
import { FaultyStream, ScriptedStream } from "steadyio/sim";

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 20240607, numRuns: 500 });
const upTo = (max, min = 0) => fc.integer({ min, max });

function output(write) {
  const sink = new SliceWriter(new Uint8Array(512));
  assert.equal(write(sink), sink.length);
  return Buffer.from(sink.buffer.subarray(0, sink.length));
}

describe("the writers, against Node's", () => {
  it("encode any string as Buffer does, broken surrogates included", () => {
    const unit = fc.oneof(upTo(0xff), upTo(0xffff), upTo(0xdfff, 0xd800));
    holds(fc.array(unit), (units) => {
      const text = String.fromCharCode(...units);
      assert.deepEqual(
        output((sink) => writeText(sink, text)),
        Buffer.from(text),
      );
    });
  });

  it("print integers as toString does", () => {
    const nearPowerOfTen = fc.tuple(upTo(15), upTo(1, -1)).map(([power, step]) => 10 ** power + step);
    holds(fc.oneof(fc.maxSafeInteger(), nearPowerOfTen), (value) => {
      assert.equal(String(output((sink) => writeInteger(sink, value))), String(value));
      assert.equal(String(output((sink) => writeHex(sink, Math.abs(value)))), Math.abs(value).toString(16));
    });
  });

  it("print a scaled integer's digits exactly", () => {
    holds(upTo(2 ** 31 - 1, -(2 ** 31)), upTo(15), (scaled, decimals) => {
      const value = scaled / 10 ** decimals;
      assert.equal(String(output((sink) => writeFixed(sink, value, decimals))), value.toFixed(decimals));
    });
  });

  it("round as toFixed does, also next to a half", () => {
    const nearHalf = fc
      .tuple(upTo(1e6), upTo(8))
      .map(([n, decimals]) => [(n * 10 + 5) / 10 ** (decimals + 1), decimals]);
    holds(
      fc.oneof(nearHalf, fc.tuple(fc.double({ min: 0, max: 2 ** 53 - 1, noNaN: true }), upTo(15))),
      ([value, decimals]) => {
        assert.equal(String(output((sink) => writeFixed(sink, value, decimals))), value.toFixed(decimals));
      },
    );
  });

  it("lay out integers as Buffer does, and read them back", () => {
    holds(fc.maxSafeInteger(), upTo(8, 1), fc.constantFrom("big", "little"), (seed, size, order) => {
      const value = BigInt.asIntN(8 * size, BigInt(seed));
      const wide = Buffer.alloc(8);
      wide.writeBigInt64BE(value);
      const expected = order === "big" ? wide.subarray(8 - size) : wide.subarray(8 - size).reverse();
      assert.deepEqual(
        output((sink) => new BinaryWriter(sink).writeInt(Number(value), size, order)),
        expected,
      );
      assert.equal(new BinaryReader(new SliceReader(expected)).readInt(size, order), Number(value));
    });
  });
});

describe("buffered streams, against models", () => {
  const operations = (...names) =>
    fc.array(fc.tuple(fc.constantFrom(...names), upTo(12)), { maxLength: 40, size: "max" });

  it("BufReader keeps the logical position through reads, look-ahead and seeks", () => {
    const content = Uint8Array.from({ length: 60 }, (_, i) => i);
    holds(upTo(9, 1), operations("read", "ahead", "forward", "back", "start"), (buffer, steps) => {
      const reader = new BufReader(new Cursor(content), { buffer });
      let position = 0;
      for (const [name, size] of steps) {
        const buf = new Uint8Array(size);
        if (name === "read") {
          const count = reader.read(buf);
          assert.equal(count > 0, size > 0 && position < content.length);
          assert.deepEqual(buf.subarray(0, count), content.subarray(position, (position += count)));
        } else if (name === "ahead") reader.readIntoBuf();
        else if (name === "start") reader.seek((position = size));
        else {
          const offset = name === "back" ? -size : size;
          reader.seek(offset, "current");
          if (position + offset >= 0) position += offset;
        }
        assert.equal(reader.seek(0, "current"), position);
      }
    });
  });

  it("BufReader gives bytes and gaps in the source's order, whatever looks ahead", () => {
    const step = fc.oneof(fc.uint8Array({ minLength: 1 }), fc.constantFrom(Overrun, WouldBlock));
    holds(
      fc.array(step),
      upTo(9, 1),
      operations("read", "ahead", "check", "ready"),
      (reads, buffer, steps) => {
        const reader = new BufReader(new ScriptedStream({ reads }), { buffer });
        const seen = [];
        const read = (size) => {
          const buf = new Uint8Array(size);
          const count = reader.read(buf);
          if (count !== WouldBlock) seen.push(...(count === Overrun ? [count] : buf.subarray(0, count)));
          return count;
        };
        for (const [name, size] of steps)
          if (name === "read") read(size);
          else if (name === "check") reader.checkReadable(size);
          else if (name === "ready") reader.readReady();
          // With nothing buffered, look-ahead is the read that meets the gap.
          else if (reader.readIntoBuf() === Overrun && !reader.length) seen.push(Overrun);
        while (read(5) !== 0);
        assert.deepEqual(
          seen,
          reads.filter((item) => item !== WouldBlock).flatMap((item) => (isError(item) ? item : [...item])),
        );
      },
    );
  });

  it("BufWriter and BufReader carry whole messages over a faulty stream", () => {
    holds(fc.array(fc.uint8Array({ maxLength: 8 })), upTo(1000), (messages, seed) => {
      const file = new Cursor(128);
      const writer = new BufWriter(new FaultyStream(file, { seed }), { buffer: 8 });
      for (const message of messages) while (writeAll(writer, message) === WouldBlock);
      while (writer.flush());
      file.seek(0);
      const reader = new BufReader(new FaultyStream(file, { seed }), { buffer: 8 });
      for (const message of messages) {
        const got = new Uint8Array(message.length);
        while (readExact(reader, got) === WouldBlock);
        assert.deepEqual(got, message);
      }
    });
  });

  it("vectored transfers equal one transfer of the joined ranges, from any offset", () => {
    holds(fc.array(fc.uint8Array(), { minLength: 1 }), upTo(1000), (parts, seed) => {
      const slices = new IoSlices(parts);
      const skip = seed % (slices.total + 1);
      const file = new Cursor(128);
      const stream = new FaultyStream(file, { seed });
      slices.rewind(skip);
      while (isError(writeAllVectored(stream, slices)));
      file.seek(0);
      const copies = parts.map((part) => new Uint8Array(part.length));
      const back = new IoSlices(copies);
      back.rewind(skip);
      while (readVectored(stream, back) !== 0);
      assert.deepEqual(Buffer.concat(copies), Buffer.concat(parts).fill(0, 0, skip));
    });
  });
});
