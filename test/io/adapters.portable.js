import {
  BrokenPipe,
  Chain,
  copy,
  Empty,
  Interrupted,
  Repeat,
  RingBuffer,
  Sink,
  SliceWriter,
  Take,
  WouldBlock,
  WriteZero,
} from "steadyio";
import { ScriptedStream } from "steadyio/sim";
import { equal, equalBytes, throws } from "../support/assert.js";
import { textOf } from "../support/bytes.js";
import { boaster, readText, sliceOf } from "./reading.js";

describe("Take", () => {
  it("ends at its limit, leaves the rest, and goes on with a new limit", () => {
    const take = new Take(sliceOf("abcdef"), 2);
    equal(readText(take), "ab");
    equal(readText(take), "");
    take.setLimit(3);
    equal(take.fillBuf(), 3);
    throws(() => take.consume(4), "count");
    take.consume(1);
    equal(take.limit, 2);
    equal(readText(take.inner), "def");
  });

  it("does not ask a blocking source once the limit is reached, and an error uses up nothing", () => {
    const take = new Take(new RingBuffer(4), 1);
    equal(readText(take), WouldBlock);
    equal(take.limit, 1);
    take.setLimit(0);
    equal(readText(take), "");
    equal(take.fillBuf(), 0);
  });

  it("takes limits beyond 32 bits, and refuses bad limits and counts", () => {
    equal(readText(new Take(sliceOf("ab"), 4294967296)), "ab");
    throws(() => new Take(new Empty(), -1), "limit");
    throws(() => readText(new Take(boaster, 2)), "count");
  });
});

describe("Chain", () => {
  it("moves on only at the first source's end, not on an error or an empty read", () => {
    const chain = new Chain(new ScriptedStream({ reads: [WouldBlock, "a", "", "late"] }), sliceOf("b"));
    equal(readText(chain, 0), "");
    equal(readText(chain), WouldBlock);
    equal(readText(chain), "a");
    equal(readText(chain), "b");
    equal(readText(chain), "");
    chain.reset();
    equal(readText(chain), "late");
  });
});

describe("copy", () => {
  it("carries on after either side's errors, and loses nothing", () => {
    const source = new ScriptedStream({ reads: ["abc", Interrupted, WouldBlock, "de"] });
    const sink = new ScriptedStream({ writes: [1, Interrupted, BrokenPipe, 2, 0] });
    equal(copy(source, sink), BrokenPipe);
    equal(copy(source, sink), WouldBlock);
    equal(copy(source, sink), WriteZero);
    equal(copy(source, sink), 2);
    equal(textOf(sink.written()), "abcde");
  });

  it("pads with Repeat, and discards into Sink", () => {
    const writer = new SliceWriter(new Uint8Array(41));
    equal(copy(new Take(new Repeat(0x2e), 40), writer), 40);
    equalBytes([writer.buffer[0], writer.buffer[39], writer.buffer[40]], [0x2e, 0x2e, 0]);
    equal(copy(sliceOf("abc"), new Sink()), 3);
    equal(copy(new Empty(), writer), 0);
    throws(() => new Repeat(256), "byte");
  });

  it("catches a sink that claims too much", () => {
    throws(() => copy(sliceOf("a"), boaster), "count");
  });
});
