import assert from "node:assert/strict";
import { once } from "node:events";
import { Duplex, PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setImmediate as turn, setTimeout as sleep } from "node:timers/promises";
import { BrokenPipe, Overrun, RingBuffer, SliceReader, WouldBlock, writeText } from "steadyio";
import { AsyncReader, Cancelled } from "steadyio/async";
import {
  fromNodeError,
  NodeClock,
  NodeReader,
  NodeWriter,
  StreamPort,
  toNodeReadable,
  toNodeWritable,
  toWebReadable,
  toWebWritable,
} from "steadyio/node";
import {
  FaultyStream,
  NeverReadyStream,
  readConformance,
  ScriptedStream,
  writeConformance,
} from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { readText } from "../io/reading.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { until } from "./terminals.js";

const failure = (code) => Object.assign(new Error(`failed with ${code}`), { code });
const inChunks = (content) => [content.slice(0, 5), new Uint8Array(0), content.slice(5)];

/** A Node stream that takes a turn for each chunk, and keeps the chunk itself. */
function slowSink() {
  const chunks = [];
  const write = (chunk, encoding, done) => setImmediate(() => (chunks.push(chunk), done()));
  return { sink: new Writable({ highWaterMark: 8, write }), written: () => Buffer.concat(chunks) };
}

function webSink() {
  const chunks = [];
  const sink = new WritableStream({ write: async (chunk) => void chunks.push(await turn(chunk)) });
  return { sink, written: () => Buffer.concat(chunks) };
}

describe("conformance of Node's streams", () => {
  const wait = () => sleep(1);
  const source = (open) => readConformance((content) => closing({ stream: open(inChunks(content)), wait }));
  const sink = (make, open) =>
    writeConformance(() => {
      const { sink, written } = make();
      return closing({ stream: open(sink), written, wait });
    });
  const closing = (fixture) => ({ ...fixture, close: () => fixture.stream.close() });
  const uartOn = (input, output) =>
    new Uart(new StreamPort(input, output), { receiveBuffer: 32, transmitBuffer: 32 });

  for (const [name, checks] of Object.entries({
    NodeReader: source((chunks) => new NodeReader(Readable.from(chunks))),
    "NodeReader on a WHATWG stream": source((chunks) => new NodeReader(ReadableStream.from(chunks))),
    "reading a StreamPort": source((chunks) => uartOn(Readable.from(chunks), new PassThrough())),
    NodeWriter: sink(slowSink, (stream) => new NodeWriter(stream)),
    "NodeWriter on a WHATWG stream": sink(webSink, (stream) => new NodeWriter(stream)),
    "writing a StreamPort": sink(slowSink, (stream) => uartOn(new PassThrough(), stream)),
  }))
    describe(name, () => checks.forEach((check) => it(check.name, check.run)));
});

describe("NodeReader", () => {
  it("stops an endless source while nobody reads", async () => {
    let made = 0;
    const reader = new NodeReader(
      new Readable({
        highWaterMark: 64,
        read() {
          made += 16;
          this.push(Buffer.alloc(16));
        },
      }),
    );
    reader.fillBuf();
    await sleep(20);
    assert.ok(made > 0 && made <= 256, `${made} bytes were made`);
    reader.close();
  });

  it("gives the bytes before a failure, and then the failure with its kind", async () => {
    const stream = new PassThrough();
    const reader = new NodeReader(stream);
    stream.write("ab");
    stream.destroy(failure("ECONNRESET"));
    await turn();
    assert.equal(readText(reader), "ab");
    assert.deepEqual(readText(reader), { kind: "ConnectionReset", message: "failed with ECONNRESET" });
  });

  it("does not take a destroyed stream for one that ended, nor a fatal EAGAIN for WouldBlock", async () => {
    const readers = [undefined, failure("EAGAIN")].map(
      (error) => new NodeReader(new PassThrough().destroy(error)),
    );
    await turn();
    assert.deepEqual(
      readers.map((reader) => reader.fillBuf().kind),
      ["ConnectionAborted", "Other"],
    );
  });

  it("reports a stream of strings", async () => {
    const reader = new NodeReader(Readable.from(["text"]));
    await until(() => reader.readReady());
    assert.equal(reader.fillBuf().kind, "InvalidData");
  });

  it("cancels a WHATWG stream when closed", async () => {
    let cancelled = false;
    const reader = new NodeReader(new ReadableStream({ cancel: () => void (cancelled = true) }));
    reader.close();
    await until(() => cancelled);
    assert.equal(reader.fillBuf(), 0);
  });
});

describe("NodeWriter", () => {
  const stalled = {
    Node: () => new Writable({ highWaterMark: 16, write() {} }),
    WHATWG: () => new WritableStream({ write: () => new Promise(() => {}) }),
  };
  const failing = {
    Node: () => new Writable({ write: (chunk, encoding, done) => setImmediate(done, failure("ENOSPC")) }),
    WHATWG: () => {
      let writes = 0;
      return new WritableStream({
        write: async () => {
          if (writes++) throw failure("ENOSPC");
        },
      });
    },
  };

  for (const kind of ["Node", "WHATWG"]) {
    it(`takes a bounded amount for a stalled ${kind} stream`, () => {
      const writer = new NodeWriter(stalled[kind]());
      const large = new Uint8Array(1 << 20);
      let taken = 0;
      for (let count; taken < large.length && (count = writer.write(large)) !== WouldBlock;) taken += count;
      assert.ok(taken > 0 && taken <= 1 << 17, `${taken} bytes were taken`);
      assert.equal(writer.flush(), WouldBlock);
    });

    it(`reports a ${kind} stream's failure from flush and from later writes`, async () => {
      let woken = false;
      const writer = new NodeWriter(failing[kind](), { onWritable: () => (woken = true) });
      writeText(writer, "ab");
      writeText(writer, "cd");
      await until(() => woken);
      assert.equal(writer.flush().kind, "WriteZero");
      assert.equal(writeText(writer, "e").kind, "WriteZero");
    });
  }

  it("reports bytes that a destroyed stream never confirmed", async () => {
    const stream = stalled.Node();
    const writer = new NodeWriter(stream);
    writeText(writer, "a");
    await turn();
    stream.destroy();
    await turn();
    assert.equal(writer.flush().kind, "ConnectionAborted");
  });

  it("ends the stream after its bytes when closed", async () => {
    const stream = new PassThrough();
    const writer = new NodeWriter(stream);
    writeText(writer, "ab");
    writer.close();
    writer.close();
    assert.equal(writeText(writer, "c"), BrokenPipe);
    assert.equal(String(await buffer(stream)), "ab");
  });
});

describe("StreamPort", () => {
  it("loses nothing of a large chunk to a reader that comes late and goes slowly", async () => {
    const sent = randomBytes(seeded(1), 5000);
    const uart = new Uart(new StreamPort(Readable.from([sent]), new PassThrough()), { receiveBuffer: 200 });
    await sleep(10);
    assert.deepEqual(new Uint8Array(await buffer(toNodeReadable(uart))), sent);
    assert.equal(uart.overruns, 0);
    uart.close();
  });

  it("sends a slow duplex stream its last bytes and its end before letting it go", async () => {
    const events = [];
    const duplex = new Duplex({
      read() {},
      write: (chunk, encoding, done) => setTimeout(() => (events.push(String(chunk)), done()), 5),
      final: (done) => setTimeout(() => (events.push("end"), done()), 5),
    });
    const port = new StreamPort(duplex);
    const uart = new Uart(port);
    writeText(uart, "o");
    writeText(uart, "k");
    uart.close();
    assert.equal(await port.closed, undefined);
    assert.deepEqual(events, ["o", "k", "end"]);
    assert.ok(duplex.destroyed);
  });

  /** Writes a byte that the port takes, closes at once, and gives the verdict. */
  function closeAfterWrite(output, options) {
    const port = new StreamPort(new PassThrough(), output, options);
    const uart = new Uart(port);
    writeText(uart, "a");
    assert.equal(uart.flush(), undefined);
    uart.close();
    return port.closed;
  }

  it("gives up on output that never leaves, and says so", async () => {
    const output = new Writable({ write() {} });
    assert.equal((await closeAfterWrite(output, { closeTimeoutMs: 10 }))?.kind, "TimedOut");
    assert.ok(output.destroyed);
  });

  it("reports a failure of the last write, which no later call could", async () => {
    const output = new Writable({ write: (chunk, encoding, done) => setImmediate(done, failure("ENOSPC")) });
    assert.equal((await closeAfterWrite(output))?.kind, "WriteZero");
  });

  it("reports no loss for a stream that fails once all has gone", async () => {
    const output = new PassThrough();
    const port = new StreamPort(new PassThrough(), output);
    writeText(new Uart(port), "a");
    await turn();
    output.destroy(failure("EPIPE"));
    port.close();
    assert.equal(await port.closed, undefined);
  });

  it("refuses a time to close that is no duration", () => {
    assert.throws(() => closeAfterWrite(new PassThrough(), { closeTimeoutMs: -1 }), /closeTimeoutMs/);
  });

  it("passes a failure of either stream to the Uart", async () => {
    const [input, output] = [new PassThrough(), new PassThrough()];
    const uart = new Uart(new StreamPort(input, output));
    output.destroy(failure("EPIPE"));
    await turn();
    assert.equal(writeText(uart, "a").kind, "BrokenPipe");
    input.destroy(failure("ECONNRESET"));
    await until(() => uart.readReady());
    assert.equal(uart.fillBuf().kind, "ConnectionReset");
    uart.close();
  });

  it("hands a chunk on within the stream's own event", async () => {
    const input = new Readable({ read() {} });
    const uart = new Uart(new StreamPort(input, new PassThrough()));
    await turn();
    input.push("ab");
    assert.equal(readText(uart), "ab");
    uart.close();
  });

  it("delivers what a stream held when it failed, before the failure", async () => {
    const input = new Readable({ read() {} });
    const uart = new Uart(new StreamPort(input, new PassThrough()), { receiveBuffer: 2 });
    await turn();
    for (const chunk of ["abc", "def"]) input.push(chunk);
    input.destroy(failure("ECONNRESET"));
    const reader = new AsyncReader(uart, new NodeClock(), { timeoutMs: 5000 });
    const buf = new Uint8Array(7);
    assert.equal((await reader.readExact(buf)).kind, "ConnectionReset");
    assert.equal(String(Buffer.from(buf.subarray(0, reader.progress))), "abcdef");
    uart.close();
  });

  it("keeps the rest of a chunk when the callback throws", async () => {
    const input = new Readable({ read() {} });
    const uart = new Uart(new StreamPort(input, new PassThrough()), { receiveBuffer: 2 });
    await turn();
    uart.onReadable = () => assert.fail("broken");
    assert.throws(() => input.push("abc"), /broken/);
    uart.onReadable = undefined;
    input.push("d");
    input.push(null);
    assert.equal(String(await buffer(toNodeReadable(uart))), "abcd");
    uart.close();
  });

  it("reports a stream of strings", async () => {
    const uart = new Uart(new StreamPort(Readable.from(["text"]), new PassThrough()));
    await until(() => uart.readReady());
    assert.equal(uart.fillBuf().kind, "InvalidData");
  });

  it("never calls back from within a write, even on a loopback", async () => {
    const uart = new Uart(new StreamPort(new PassThrough()));
    await turn();
    writeText(uart, "ab");
    assert.equal(uart.readReady(), false);
    await until(() => !uart.checkReadable(2));
    assert.equal(readText(uart), "ab");
    uart.close();
  });

  it("keeps the order when the callback itself feeds the stream", async () => {
    const input = new Readable({ read() {} });
    const uart = new Uart(new StreamPort(input, new PassThrough()), { receiveBuffer: 2 });
    const more = ["de", "f"];
    let text = "";
    await turn();
    uart.onReadable = () => {
      text += readText(uart);
      if (more.length) input.push(more.shift());
    };
    input.push("abc");
    await until(() => text.length >= 6);
    assert.equal(text, "abcdef");
    uart.close();
  });

  it("refuses a lone stream that cannot be written", () => {
    assert.throws(() => new StreamPort(Readable.from([])), /write to/);
  });
});

for (const [kind, toReadable, toWritable] of [
  ["Node", toNodeReadable, toNodeWritable],
  ["WHATWG", toWebReadable, toWebWritable],
])
  describe(`our streams as ${kind} streams`, () => {
    it("carry every byte through short transfers and blocking on both sides", async () => {
      const sent = randomBytes(seeded(2), 10000);
      const record = new ScriptedStream({ capacity: sent.length });
      const faulty = (stream) => new FaultyStream(stream, { maxTransfer: 500 });
      await pipeline(
        toReadable(faulty(new SliceReader(sent)), { pollMs: 1 }),
        toWritable(faulty(record), { pollMs: 1 }),
      );
      assert.deepEqual(record.written(), sent);
      assert.ok(record.flushCount > 0);
    });

    it("stop reading while the sink is full, and fail at the deadline", async () => {
      const source = new SliceReader(new Uint8Array(1 << 20));
      await assert.rejects(pipeline(toReadable(source), toWritable(new RingBuffer(16), { timeoutMs: 30 })), {
        kind: "TimedOut",
      });
      assert.ok(source.position <= 1 << 17, `${source.position} bytes were read`);
    });

    it("deliver the bytes before a gap to a slow consumer, and then fail with its kind", async () => {
      let text = "";
      await assert.rejects(
        async () => {
          for await (const chunk of toReadable(new ScriptedStream({ reads: ["ab", "cd", Overrun, "ef"] })))
            text += Buffer.from(await sleep(5, chunk));
        },
        { kind: "Overrun" },
      );
      assert.equal(text, "abcd");
    });

    it("leave the source alone once they are given up", async () => {
      const ring = new RingBuffer(4);
      const stream = toReadable(ring, { pollMs: 1 });
      const reader = stream.getReader?.();
      void (reader ?? stream).read();
      await sleep(5);
      await (reader ? reader.cancel() : once(stream.destroy(), "close"));
      writeText(ring, "ab");
      await sleep(10);
      assert.equal(ring.length, 2);
    });

    it("end a waiting write when they are given up", async () => {
      const stream = toWritable(new NeverReadyStream());
      const writer = stream.getWriter?.();
      const chunk = new Uint8Array(1);
      const written = writer
        ? writer.write(chunk).catch((error) => error)
        : new Promise((done) => stream.write(chunk, done));
      await sleep(5);
      await (writer ? writer.abort() : stream.destroy());
      assert.equal((await written).kind, Cancelled.kind);
    });
  });

describe("an AbortSignal", () => {
  it("cancels a waiting read, and an aborted one starts none", async () => {
    const ring = new RingBuffer(4);
    const reader = new AsyncReader(ring, new NodeClock(), { timeoutMs: Infinity });
    const abort = new AbortController();
    const waiting = reader.readAny({ signal: abort.signal });
    abort.abort();
    writeText(ring, "a");
    assert.equal(await waiting, Cancelled);
    assert.equal(await reader.readAny({ signal: abort.signal }), Cancelled);
    assert.equal(ring.length, 1);
  });

  it("has no hold on later reads", async () => {
    const reader = new AsyncReader(new RingBuffer(4), new NodeClock(), { timeoutMs: 1 });
    const abort = new AbortController();
    await reader.readAny({ signal: abort.signal });
    const later = reader.readAny();
    abort.abort();
    assert.equal((await later).kind, "TimedOut");
  });
});

describe("NodeClock", () => {
  it("delays for at least the time asked, and runs no timer meanwhile", async () => {
    const clock = new NodeClock();
    let ticks = 0;
    const timer = clock.every(1, () => ++ticks === 2 && timer.close());
    const before = clock.now();
    clock.delay(5.5);
    assert.ok(clock.now() - before >= 5.5);
    assert.equal(ticks, 0);
    await until(() => ticks === 2);
    await sleep(10);
    assert.equal(ticks, 2);
    timer.close();
  });

  it("refuses a duration that Node would turn into 1 ms", () => {
    for (const ms of [NaN, -1, 2 ** 31]) assert.throws(() => new NodeClock().every(ms, () => {}), /duration/);
  });
});

describe("fromNodeError", () => {
  it("maps the code, keeps the message, and takes anything", () => {
    assert.equal(fromNodeError(failure("EAGAIN")), WouldBlock);
    assert.deepEqual(fromNodeError(failure("EACCES")), {
      kind: "PermissionDenied",
      message: "failed with EACCES",
    });
    for (const odd of [failure("constructor"), null, "text"]) assert.equal(fromNodeError(odd).kind, "Other");
  });
});
