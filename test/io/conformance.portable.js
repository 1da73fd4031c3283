// The conformance suite, on every portable stream.
import {
  Blocking,
  BufReader,
  BufWriter,
  Chain,
  copy,
  Cursor,
  Empty,
  ReadBuf,
  Repeat,
  RingBuffer,
  Sink,
  SliceReader,
  SliceWriter,
  Take,
  WouldBlock,
} from "steadyio";
import { AsyncReader, AsyncWriter, SyncStream } from "steadyio/async";
import { LineReader } from "steadyio/codec";
import {
  FaultyStream,
  NullStream,
  readConformance,
  ScriptedStream,
  SimClock,
  SimUartPort,
  writeConformance,
} from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { deepEqual, equal } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";

const options = { length: engine === "espruino" ? 24 : 600 };
const NONE = new Uint8Array(0);

function conforms(name, checks) {
  describe(name, () => checks.forEach((check) => it(check.name, check.run)));
}

const faulty = (stream) => new FaultyStream(stream, { seed: 3 });
const recorder = (capacity) => new ScriptedStream({ capacity });
const promised = (stream, Type) => new Type(stream, new SimClock(), { timeoutMs: 0 });

/** Sources that give any content. */
const sources = {
  SliceReader: (content) => ({ stream: new SliceReader(content) }),
  Cursor: (content) => ({ stream: new Cursor(content) }),
  RingBuffer(content) {
    const ring = new RingBuffer(5);
    const rest = new SliceReader(content);
    return { stream: ring, wait: () => copy(rest, ring) === WouldBlock || ring.close() };
  },
  Uart(content) {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const uart = new Uart(port, { receiveBuffer: 100 });
    port.play(content);
    return { stream: uart, wait: () => (port.pending ? clock.run(6) : uart.close()) };
  },
  BufReader: (content) => ({ stream: new BufReader(faulty(new SliceReader(content)), { buffer: 5 }) }),
  Take: (content) => ({
    stream: new Take(new Chain(faulty(new SliceReader(content)), new Repeat(1)), content.length),
  }),
  Chain: (content) => ({
    stream: new Chain(new SliceReader(content, 0, 9), faulty(new SliceReader(content, 9))),
  }),
  Blocking: (content) => ({
    stream: new Blocking(faulty(new SliceReader(content)), new SimClock(), { timeoutMs: 50 }),
  }),
  SyncStream(content) {
    const source = promised(faulty(new SliceReader(content)), AsyncReader);
    const stream = new SyncStream(source, undefined, { readBuffer: 5 });
    return { stream, wait: () => stream.fillReadBuf() };
  },
  ScriptedStream: (content) => ({ stream: new ScriptedStream({ reads: [WouldBlock, content] }) }),
  FaultyStream: (content) => ({ stream: faulty(new SliceReader(content)) }),
};

const fixedSources = {
  Empty: () => ({ stream: new Empty(), content: NONE }),
  NullStream: () => ({ stream: new NullStream(), content: NONE }),
  Repeat: (content) => ({ stream: new Repeat(7), content: content.map(() => 7), endless: true }),
};

function into(stream, record, wait) {
  return { stream, written: () => record.written(), wait };
}

const sinks = {
  SliceWriter(length) {
    const writer = new SliceWriter(new Uint8Array(length));
    return { stream: writer, written: () => writer.buffer };
  },
  Cursor(length) {
    const cursor = new Cursor(length);
    return { stream: cursor, written: () => cursor.buffer };
  },
  ReadBufCursor(length) {
    const filled = new ReadBuf(length);
    return { stream: filled.cursor(), written: () => filled.buffer };
  },
  RingBuffer(length) {
    const ring = new RingBuffer(5);
    const record = recorder(length);
    return into(ring, record, () => copy(ring, record));
  },
  Uart(length) {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const record = recorder(length);
    port.onTransmit = (buf, offset, count) => record.write(buf, offset, count);
    return into(new Uart(port, { transmitBuffer: 5 }), record, () => clock.run(12));
  },
  BufWriter(length) {
    const record = recorder(length);
    return into(new BufWriter(faulty(record), { buffer: 5 }), record);
  },
  Blocking(length) {
    const record = recorder(length);
    return into(new Blocking(faulty(record), new SimClock(), { timeoutMs: 50 }), record);
  },
  SyncStream(length) {
    const record = recorder(length);
    const stream = new SyncStream(undefined, promised(faulty(record), AsyncWriter), { writeBuffer: 5 });
    return into(stream, record, () => stream.flushWriteBuf());
  },
  ScriptedStream(length) {
    const record = new ScriptedStream({ writes: [WouldBlock, 1], capacity: length });
    return into(record, record);
  },
  FaultyStream(length) {
    const record = recorder(length);
    return into(faulty(record), record);
  },
  Sink: () => ({ stream: new Sink() }),
  NullStream: () => ({ stream: new NullStream() }),
};

[sources, fixedSources].forEach((table) =>
  Object.keys(table).forEach((name) =>
    conforms(name + " as a source", readConformance(table[name], options)),
  ),
);
Object.keys(sinks).forEach((name) => conforms(name + " as a sink", writeConformance(sinks[name], options)));

describe("a frame reader", () => {
  Object.keys(sources).forEach((name) =>
    it("finds the same lines in " + name, () => {
      const fixture = sources[name](bytesOf("first\r\n\nsecond line\nlast"));
      const reader = new LineReader(fixture.stream, { maxLength: 16 });
      const lines = [];
      const resume = () => {
        for (;;) {
          const length = reader.next();
          if (typeof length === "number") lines.push(textOf(reader.frame, length));
          else if (length !== WouldBlock) {
            equal(length.kind, "EndOfStream");
            return deepEqual(lines, ["first", "", "second line", "last"]);
          } else if (fixture.wait) return Promise.resolve(fixture.wait()).then(resume);
        }
      };
      return resume();
    }),
  );
});
