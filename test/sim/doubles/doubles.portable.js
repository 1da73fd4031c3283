import {
  BrokenPipe,
  copy,
  Repeat,
  Sink,
  SliceReader,
  SliceWriter,
  TimedOut,
  WouldBlock,
  writeText,
  WriteZero,
} from "steadyio";
import {
  FaultyStream,
  NeverReadyStream,
  NullStream,
  readConformance,
  ScriptedStream,
  writeConformance,
} from "steadyio/sim";
import { readText, sliceOf } from "../../io/reading.js";
import { deepEqual, equal, ok, throws } from "../../support/assert.js";
import { textOf } from "../../support/bytes.js";

describe("ScriptedStream", () => {
  it("follows its script call by call, and again when rewound", () => {
    const stream = new ScriptedStream({
      reads: ["abc", TimedOut, new Uint8Array([100])],
      writes: [1, BrokenPipe],
      flushes: [WouldBlock],
    });
    const buf = new Uint8Array([120, 121]);
    for (let round = 0; round < 2; round++) {
      deepEqual(
        [2, 2, 2, 2, 2].map((length) => readText(stream, length)),
        ["ab", "c", TimedOut, "d", ""],
      );
      deepEqual([stream.write(buf), stream.write(buf), stream.write(buf)], [1, BrokenPipe, 2]);
      ok(!stream.finished);
      equal(stream.flush(), WouldBlock);
      ok(stream.finished);
      equal(stream.flush(), undefined);
      equal(textOf(stream.written()), "xxy");
      stream.rewind();
    }
  });

  it("says so when its record is full, and refuses a bad script", () => {
    equal(writeText(new ScriptedStream({ capacity: 1 }), "ab"), WriteZero);
    throws(() => new ScriptedStream({ reads: [5] }), "string");
    throws(() => new ScriptedStream({ writes: [-1] }), "count");
  });
});

describe("NullStream and NeverReadyStream", () => {
  it("count what is discarded, and block on everything but a length of 0", () => {
    const nothing = new NullStream();
    const never = new NeverReadyStream();
    copy(sliceOf("abc"), nothing);
    equal(nothing.discarded, 3);
    deepEqual(
      [readText(never), never.fillBuf(), writeText(never, "a"), never.flush()],
      [WouldBlock, WouldBlock, WouldBlock, WouldBlock],
    );
    equal(readText(never, 0), "");
    throws(() => never.write(new Uint8Array(1), 1, 1), "range");
  });
});

describe("FaultyStream", () => {
  function results(options, calls) {
    const stream = new FaultyStream(new Repeat(0), options);
    const buf = new Uint8Array(64);
    const list = [];
    while (calls--) {
      const result = stream.read(buf);
      list.push(typeof result === "number" ? result : result.kind[0]);
    }
    return list.join("");
  }

  it("gives one sequence of faults for a seed on every engine, and another for another seed", () => {
    equal(results({ seed: 7 }, 16), "I1W666W742W3344W");
    ok(results({ seed: 8 }, 16) !== results({ seed: 7 }, 16));
  });

  it("keeps to its errors, rate and limit", () => {
    equal(results({ errors: [TimedOut], errorRate: 1 }, 4), "TTTT");
    equal(results({ errorRate: 0, maxTransfer: 1 }, 4), "1111");
    throws(() => new FaultyStream(new Sink(), { errorRate: 2 }), "errorRate");
    throws(() => new FaultyStream(new Sink(), { errors: ["TimedOut"] }), "IoErrors");
  });
});

describe("the conformance suite", () => {
  /** Some check must complain about the stream with `fragment`. */
  function catches(name, suite, fragment, open) {
    it("catches " + name, () => {
      throws(() => suite(open, { length: 20 }).forEach((check) => check.run()), fragment);
    });
  }

  /** A correct stream, with the methods that `change(inner)` returns in place of its own. */
  function source(name, fragment, change) {
    catches(name, readConformance, fragment, (content) => {
      const inner = new SliceReader(content);
      return {
        stream: Object.assign(
          { read: (buf, offset, length) => inner.read(buf, offset, length) },
          change(inner),
        ),
      };
    });
  }

  function sink(name, fragment, change) {
    catches(name, writeConformance, fragment, (size) => {
      const inner = new SliceWriter(new Uint8Array(size + 8));
      const correct = { write: (buf, offset, length) => inner.write(buf, offset, length), flush() {} };
      return {
        stream: Object.assign(correct, change(inner)),
        written: () =>
          textOf(inner.buffer, inner.length)
            .split("")
            .map((c) => c.charCodeAt(0)),
      };
    });
  }

  /** Gives `WouldBlock` on every second call that asks for bytes in a good range. */
  function blocking(transfer) {
    let calls = 0;
    return (buf, offset, length) =>
      length === 2 && offset === 3 && calls++ % 2 === 0 ? WouldBlock : transfer(buf, offset, length);
  }

  source("a read that ignores its offset", "outside its range", (inner) => ({
    read: (buf, offset, length) => inner.read(buf, 0, length),
  }));
  source("a read that skips a byte", "wrong bytes", (inner) => ({
    read: (b, o, l) => inner.seek(1, "current") && inner.read(b, o, l),
  }));
  source("0 in place of WouldBlock", "means the end", () => ({ read: () => 0 }));
  source("a count beyond the range", "count", () => ({ read: (buf, offset, length) => length + 1 }));
  source("a read with no defaults", "means the end", (inner) => ({
    read: (b, o, l) => inner.read(b, o || 0, l || 0),
  }));
  source("a length of 0 taken as absent", "length 0", (inner) => ({
    read: (b, o, l) => inner.read(b, o, l || undefined),
  }));
  source("a read that clamps a bad range", "must throw", (inner) => ({
    read: (b, o, l) => (o + l > b.length ? 0 : inner.read(b, o, l)),
  }));
  source("a source that never gets anywhere", "no progress", () => ({ read: () => WouldBlock }));
  source("a consume that does nothing", "must throw", (inner) => ({
    buffer: inner.buffer,
    start: 0,
    fillBuf: () => 1,
    consume() {},
  }));
  source("a false readReady", "readReady", (inner) => ({
    readReady: () => true,
    read: blocking((b, o, l) => inner.read(b, o, l)),
  }));
  source("a false checkReadable", "promised", () => ({ checkReadable() {} }));
  sink("0 from a full sink", "must give an error", () => ({ write: () => 0 }));
  sink("a write that ignores its offset", "wrong byte", (inner) => ({
    write: (buf, offset, length) => inner.write(buf, 0, length),
  }));
  sink("a sink that drops bytes", "no progress", () => ({ write: (buf, offset, length) => length }));
  sink("a flush with a result", "flush must", () => ({ flush: () => 0 }));
  sink("a false writeReady", "writeReady", (inner) => ({
    writeReady: () => true,
    write: blocking((b, o, l) => inner.write(b, o, l)),
  }));
  sink("a false checkWritable", "promised", (inner) => ({
    checkWritable() {},
    write: blocking((b, o, l) => inner.write(b, o, l)),
  }));
  sink("a sink that keeps the caller's buffer", "wrong byte", (inner) => {
    const kept = [];
    return {
      write: (buf, offset, length) => kept.push([buf, offset, length]) && length,
      flush: () => void kept.forEach((range) => inner.write(range[0], range[1], range[2])),
    };
  });

  it("closes the fixture after a pass, a failure and a failure that comes later", () => {
    let closed = 0;
    const first = (stream, wait) =>
      readConformance(() => ({ stream, wait, close: () => closed++ }), { length: 0 })[0];
    first(new NullStream()).run();
    throws(first(new Repeat(1)).run, "more bytes");
    return first(new ScriptedStream({ reads: [WouldBlock, BrokenPipe] }), () => Promise.resolve())
      .run()
      .then(
        () => "passed",
        (error) => error.message,
      )
      .then((message) => {
        equal(message, "unexpected BrokenPipe: stream is closed");
        equal(closed, 3);
      });
  });
});
