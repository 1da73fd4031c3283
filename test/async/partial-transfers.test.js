// Transfers that take several calls, and waits that end early.
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import {
  BrokenPipe,
  Interrupted,
  InvalidInput,
  Overrun,
  RingBuffer,
  TimedOut,
  WouldBlock,
  writeText,
} from "steadyio";
import { AlreadyWaiting, AsyncReader, AsyncWriter, Cancelled, SyncStream } from "steadyio/async";
import { ScriptedStream, SimClock } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { readText } from "../io/reading.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";

const OPTIONS = { timeoutMs: 100 };

/** What a promise has resolved with by now, or "pending". */
const outcome = (promise) => Promise.race([promise, "pending"]);

/** A `SyncStream` with rings of four bytes, on promises that pass on whatever the script gives. */
function scripted(script) {
  const inner = new ScriptedStream(script);
  const eager = {
    read: async (buf, offset, length) => inner.read(buf, offset, length),
    write: async (buf, offset, length) => inner.write(buf, offset, length),
    flush: async () => inner.flush(),
  };
  return { inner, stream: new SyncStream(eager, eager, { readBuffer: 4, writeBuffer: 4 }) };
}

describe("readExact and writeAll in pieces", () => {
  it("move the rest of a buffer from an offset", async () => {
    const clock = new SimClock();
    const stream = new ScriptedStream({ reads: ["a", Interrupted, "bc"], writes: [1, Interrupted] });
    const buf = bytesOf("...");
    assert.equal(await outcome(new AsyncReader(stream, clock, OPTIONS).readExact(buf, 1)), 2);
    assert.equal(await outcome(new AsyncWriter(stream, clock, OPTIONS).writeAll(buf, 1)), 2);
    assert.deepEqual([textOf(buf), textOf(stream.written())], [".ab", "ab"]);
  });

  it("refuse a count beyond what was left of the range", () => {
    const clock = new SimClock();
    const twice = { read: () => 2, write: () => 2 };
    const buf = new Uint8Array(3);
    assert.throws(() => new AsyncReader(twice, clock, OPTIONS).readExact(buf), /count/);
    assert.throws(() => new AsyncWriter(twice, clock, OPTIONS).writeAll(buf), /count/);
  });

  it("write each message from its start, and no byte twice for a call that was refused", async () => {
    const clock = new SimClock();
    const sink = new ScriptedStream({ writes: [2, 1, WouldBlock] });
    const writer = new AsyncWriter(sink, clock, OPTIONS);
    await writer.writeAll(bytesOf("ab"));
    const waiting = writer.writeAll(bytesOf("cde"));
    assert.deepEqual([await writer.writeAll(bytesOf("x")), writer.progress], [AlreadyWaiting, 1]);
    clock.run(10);
    assert.deepEqual([await waiting, textOf(sink.written())], [3, "abcde"]);
  });

  it("move no bytes at once, even through a port that has failed", async () => {
    const clock = new SimClock();
    const uart = new Uart(new ManualPort());
    uart.port.listener.ended(BrokenPipe);
    assert.equal(await new AsyncReader(uart, clock, OPTIONS).readExact(new Uint8Array(0)), 0);
    assert.equal(await new AsyncWriter(uart, clock, OPTIONS).writeAll(new Uint8Array(0)), 0);
  });
});

describe("a wait", () => {
  const buf = new Uint8Array(1);

  it("ends with its signal, takes no byte, and leaves no listener", async () => {
    const ring = new RingBuffer(4);
    const reader = new AsyncReader(ring, new SimClock(), OPTIONS);
    const controller = new AbortController();
    const { signal } = controller;
    const waiting = reader.read(buf, 0, 1, { signal });
    controller.abort();
    writeText(ring, "a");
    assert.equal(await outcome(waiting), Cancelled);
    assert.equal(await outcome(reader.read(buf, 0, 1, { signal })), Cancelled);
    reader.cancel();
    assert.deepEqual([readText(ring), getEventListeners(signal, "abort")], ["a", []]);
  });

  it("ends on time, however seldom it polls", async () => {
    const clock = new SimClock();
    const reader = new AsyncReader(new RingBuffer(4), clock, { timeoutMs: 10, pollMs: 1000 });
    assert.equal(await outcome(reader.read(buf, 0, 1, { timeoutMs: 0 })), TimedOut);
    const waiting = reader.read(buf);
    clock.run(11);
    assert.equal(await outcome(waiting), TimedOut);
  });

  it("leaves a callback in place that the app set meanwhile", () => {
    const uart = new Uart(new ManualPort());
    const reader = new AsyncReader(uart, new SimClock(), OPTIONS);
    const onReadable = () => {};
    void reader.read(buf);
    uart.onReadable = onReadable;
    reader.cancel();
    assert.equal(uart.onReadable, onReadable);
  });
});

describe("SyncStream's rings", () => {
  it("fill up to their end, then up to the unread bytes, and no further", async () => {
    const { stream } = scripted({ reads: ["abc", "defghij"] });
    await stream.fillReadBuf();
    assert.equal(readText(stream, 2), "ab");
    assert.deepEqual([await stream.fillReadBuf(), await stream.fillReadBuf()], [1, 2]);
    assert.equal(readText(stream), "cdef");
  });

  it("show a gap once to a reader that looks into them, and none for another error", async () => {
    const { stream } = scripted({ reads: [TimedOut, Interrupted, "a", Overrun] });
    assert.equal(await stream.fillReadBuf(), TimedOut);
    assert.deepEqual([stream.readReady(), stream.fillBuf()], [false, WouldBlock]);
    assert.deepEqual([await stream.fillReadBuf(), await stream.fillReadBuf()], [1, Overrun]);
    assert.deepEqual([stream.readReady(), stream.fillBuf(), stream.fillBuf()], [true, 1, 1]);
    stream.consume(1);
    assert.deepEqual([stream.fillBuf(), stream.fillBuf()], [Overrun, WouldBlock]);
  });

  it("say whether a message fits", () => {
    const { stream } = scripted();
    writeText(stream, "abc");
    assert.deepEqual(
      [1, 2, 5].map((length) => stream.checkWritable(length)?.kind),
      [undefined, WouldBlock.kind, InvalidInput.kind],
    );
    assert.deepEqual([stream.writeReady(), writeText(stream, "d"), stream.writeReady()], [true, 1, false]);
  });

  it("send each byte once, through interruptions and a second flush, and report a failed one", async () => {
    const { inner, stream } = scripted({ writes: [1, Interrupted], flushes: [Interrupted, BrokenPipe] });
    writeText(stream, "abc");
    const results = await Promise.all([stream.flushWriteBuf(), stream.flushWriteBuf()]);
    assert.deepEqual([...results, textOf(inner.written())], [BrokenPipe, AlreadyWaiting, "abc"]);
  });

  it("can be filled again after the source has thrown", async () => {
    const reads = [Promise.resolve(Interrupted), undefined, Promise.resolve(1)];
    const stream = new SyncStream({ read: () => reads.shift() ?? assert.fail("broken") });
    await assert.rejects(stream.fillReadBuf(), /broken/);
    assert.equal(await stream.fillReadBuf(), 1);
  });
});
