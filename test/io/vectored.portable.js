import {
  Blocking,
  BrokenPipe,
  Interrupted,
  IoSlices,
  Overrun,
  readVectored,
  RingBuffer,
  WouldBlock,
  writeAllVectored,
  writeText,
  writeVectored,
  WriteZero,
} from "steadyio";
import { ScriptedStream, SimClock } from "steadyio/sim";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { boaster, readText, sliceOf } from "./reading.js";

const slicesOf = (texts) => new IoSlices(texts.map(bytesOf));

describe("IoSlices", () => {
  it("advances across ranges, empty ones too, and reports each one's progress", () => {
    const slices = slicesOf(["", "ab", "", "cde", ""]);
    equal(slices.contiguous, 2);
    slices.advance(3);
    equalBytes([slices.count, slices.total, slices.position, slices.remaining], [5, 5, 3, 2]);
    equalBytes(
      [0, 1, 2, 3, 4].map((i) => slices.progress(i)),
      [0, 2, 0, 1, 0],
    );
    equal(slices.buffer[slices.start], 100);
    throws(() => slices.advance(3), "count");
    slices.advance(2);
    equal(slices.contiguous + slices.buffer.length + slices.start, 0);
  });

  it("begins at an offset, and is reused for other ranges", () => {
    const slices = new IoSlices(2);
    const sink = new RingBuffer(16);
    slices.add(bytesOf("<abc>"), 1, 3);
    slices.rewind(2);
    writeVectored(sink, slices);
    slices.add(bytesOf("de"));
    writeVectored(sink, slices);
    throws(() => slices.add(bytesOf("f")), "number of slices");
    throws(() => slices.rewind(6), "position");
    slices.clear();
    slices.add(bytesOf("x"));
    equal(writeAllVectored(sink, slices), 1);
    equal(readText(sink), "cdex");
  });

  it("refuses no room at all, and what is not a range", () => {
    throws(() => new IoSlices(0), "number of slices");
    throws(() => new IoSlices(1).add(new Uint8Array(1), 1, 1), "range");
  });
});

describe("readVectored", () => {
  it("fills the ranges in turn", () => {
    const buffers = [new Uint8Array(2), new Uint8Array(0), new Uint8Array(4)];
    const slices = new IoSlices(buffers);
    const source = sliceOf("abcde");
    equal(readVectored(source, slices), 5);
    equal(textOf(buffers[0]) + textOf(buffers[2], slices.progress(2)), "abcde");
    equal(readVectored(source, slices), 0);
  });

  it("returns the count in place of WouldBlock, but never hides a gap", () => {
    const source = new ScriptedStream({ reads: [WouldBlock, "a", WouldBlock, "b", Overrun] });
    const slices = slicesOf([".", ".", "."]);
    equal(readVectored(source, slices), WouldBlock);
    equal(readVectored(source, slices), 1);
    equal(readVectored(source, slices), Overrun);
    equal(slices.position, 2);
    throws(() => readVectored(boaster, slices), "count");
  });

  it("does not make a blocking stream wait once bytes have moved, in either direction", () => {
    const clock = new SimClock();
    const stream = new Blocking(new RingBuffer(2), clock, { timeoutMs: 5 });
    writeText(stream, "ab");
    equal(readVectored(stream, slicesOf(["..", "."])), 2);
    equal(writeVectored(stream, slicesOf(["ab", "c"])), 2);
    equal(clock.now(), 0);
  });
});

describe("writeAllVectored", () => {
  it("carries on after any error, and writes each byte once", () => {
    const sink = new ScriptedStream({
      writes: [1, Interrupted, 1, WouldBlock, WouldBlock, 1, BrokenPipe, 0],
    });
    const slices = slicesOf(["ab", "cde"]);
    equal(writeAllVectored(sink, slices), WouldBlock);
    equal(writeAllVectored(sink, slices), BrokenPipe);
    equal(writeAllVectored(sink, slices), WriteZero);
    equal(writeAllVectored(sink, slices), 5);
    equal(textOf(sink.written()), "abcde");
  });
});
