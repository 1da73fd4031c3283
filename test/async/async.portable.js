import {
  BrokenPipe,
  BufferFull,
  Interrupted,
  Overrun,
  ReadBuf,
  readExact,
  RingBuffer,
  TimedOut,
  UnexpectedEof,
  WouldBlock,
  writeText,
  WriteZero,
} from "steadyio";
import { AlreadyWaiting, AsyncReader, AsyncWriter, Cancelled, SyncStream } from "steadyio/async";
import { NeverReadyStream, ScriptedStream, SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { boaster, filledText, readText } from "../io/reading.js";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../support/bytes.js";

const OPTIONS = { timeoutMs: 100 };

/**
 * Declares a test as steps, for engines without `await`. Each step gets the result of the one before, once
 * the simulated clock has run out every wait.
 */
function story(name, tell) {
  it(name, () => {
    const clock = new SimClock();
    const run = (step) => (result) => {
      const next = step(result);
      clock.run(150);
      return next;
    };
    return tell(clock).reduce((promise, step) => promise.then(run(step)), Promise.resolve());
  });
}

/** A step that checks the result before it, and then does `next`. */
function gives(expected, next) {
  return (result) => {
    equal(result, expected);
    return next && next();
  };
}

function rejection(promise) {
  return promise.then(
    () => "resolved",
    (error) => error.message,
  );
}

describe("AsyncReader", () => {
  story("takes a burst far larger than the Uart's ring, and gives the callback back", (clock) => {
    let calls = 0;
    const onReadable = () => calls++;
    const port = new SimUartPort(clock);
    const uart = new Uart(port, { receiveBuffer: 8, onReadable });
    const sent = randomBytes(seeded(2), 150);
    const got = new Uint8Array(150);
    port.play(sent);
    return [
      () => new AsyncReader(uart, clock, OPTIONS).readExact(got),
      gives(150, () => {
        equalBytes(got, sent);
        ok(calls > 0 && uart.onReadable === onReadable);
      }),
    ];
  });

  story("consumes nothing from a ring when readExact times out or is cancelled", (clock) => {
    const ring = new RingBuffer(4);
    const reader = new AsyncReader(ring, clock, OPTIONS);
    const buf = new Uint8Array(3);
    writeText(ring, "ab");
    return [
      () => reader.readExact(buf),
      gives(TimedOut, () => {
        const waiting = reader.readExact(buf);
        reader.cancel();
        writeText(ring, "c");
        return waiting;
      }),
      gives(Cancelled, () => reader.readExact(buf)),
      gives(3, () => equal(textOf(buf), "abc")),
    ];
  });

  story("tells how far a longer readExact got, and keeps readBufExact's progress", (clock) => {
    const ring = new RingBuffer(2);
    const reader = new AsyncReader(ring, clock, OPTIONS);
    const buf = new Uint8Array(3);
    const into = new ReadBuf(3);
    writeText(ring, "ab");
    return [
      () => reader.readExact(buf),
      gives(TimedOut, () => {
        equal(textOf(buf, reader.progress), "ab");
        writeText(ring, "cd");
        return reader.readBufExact(into);
      }),
      gives(TimedOut, () => writeText(ring, "ef") && reader.readBufExact(into)),
      gives(3, () => {
        equal(filledText(into), "cde");
        ring.close();
        return reader.readExact(buf);
      }),
      gives(UnexpectedEof),
    ];
  });

  story("refuses a second read, and the first goes on undisturbed", (clock) => {
    const ring = new RingBuffer(2);
    const reader = new AsyncReader(ring, clock, OPTIONS);
    const buf = new Uint8Array(3);
    writeText(ring, "ab");
    const first = reader.readExact(buf);
    const second = reader.readExact(new Uint8Array(1));
    writeText(ring, "c");
    return [() => second, gives(AlreadyWaiting, () => first), gives(3, () => equal(textOf(buf), "abc"))];
  });

  story("refuses a read through another reader of the same port, and leaves no hook behind", (clock) => {
    const port = new SimUartPort(clock);
    const uart = new Uart(port);
    const buf = new Uint8Array(2);
    const first = new AsyncReader(uart, clock, OPTIONS).readExact(buf);
    const second = new AsyncReader(uart, clock, OPTIONS).read(new Uint8Array(1));
    port.play(bytesOf("ab"));
    return [
      () => second,
      gives(AlreadyWaiting, () => first),
      gives(2, () => equal(uart.onReadable, undefined)),
    ];
  });

  story("reads at most, more and any, and tells a full buffer from the end", (clock) => {
    const source = new ScriptedStream({ reads: [WouldBlock, "abcdef", Interrupted, BrokenPipe] });
    const reader = new AsyncReader(source, clock, OPTIONS);
    const into = new ReadBuf(4);
    return [
      () => reader.readAtMostInto(into, 1),
      gives(1, () => reader.readMoreInto(into)),
      gives(3, () => reader.readMoreInto(into)),
      gives(BufferFull, () => reader.readAny()),
      (lent) => {
        equal(filledText(into) + filledText(lent), "abcdef");
        return reader.readAny();
      },
      gives(BrokenPipe, () => reader.readAny()),
      (lent) => equal(lent.filled, 0),
    ];
  });

  story("keeps to a call's own timeout, and leaves no timer behind", (clock) => {
    const ring = new RingBuffer(4);
    const reader = new AsyncReader(ring, clock, { timeoutMs: Infinity });
    return [
      () => reader.read(new Uint8Array(1), 0, 1, { timeoutMs: 0 }),
      gives(TimedOut, () => {
        const waiting = reader.read(new Uint8Array(1), 0, 1, { timeoutMs: 10 });
        clock.run(11);
        writeText(ring, "a");
        return waiting;
      }),
      gives(TimedOut, () => equal(ring.length, 1)),
    ];
  });

  story("notices a Uart that is closed while it waits", (clock) => {
    const uart = new Uart(new SimUartPort(clock));
    const waiting = new AsyncReader(uart, clock, OPTIONS).read(new Uint8Array(1));
    uart.close();
    return [() => waiting, gives(0)];
  });

  story("throws on a mistake, rejects when a source throws later, and stays usable", (clock) => {
    let calls = 0;
    const source = {
      read() {
        if (++calls === 2) throw new Error("broken");
        return calls === 1 ? WouldBlock : 1;
      },
    };
    const reader = new AsyncReader(source, clock, OPTIONS);
    const buf = new Uint8Array(1);
    throws(() => reader.readExact(buf, 1, 1), "range");
    throws(() => reader.read(buf, 0, 1, { timeoutMs: -1 }), "timeoutMs");
    throws(() => new AsyncReader(boaster, clock, OPTIONS).readExact(buf), "count");
    return [() => rejection(reader.read(buf)), gives("broken", () => reader.read(buf)), gives(1)];
  });
});

describe("AsyncWriter", () => {
  story("writes far more than the Uart's rings hold, and flushes", (clock) => {
    const port = new SimUartPort(clock);
    const record = new ScriptedStream();
    const writer = new AsyncWriter(new Uart(port, { transmitBuffer: 64 }), clock, OPTIONS);
    const sent = randomBytes(seeded(3), 400);
    port.onTransmit = (buf, offset, length) => record.write(buf, offset, length);
    return [
      () => writer.writeAll(sent),
      gives(400, () => writer.flush()),
      gives(undefined, () => equalBytes(record.written(), sent)),
    ];
  });

  story("writes nothing of a short message on a timeout, and tells how far a long one got", (clock) => {
    const ring = new RingBuffer(4);
    const writer = new AsyncWriter(ring, clock, OPTIONS);
    return [
      () => writer.write(bytesOf("ab")),
      gives(2, () => writer.writeAll(bytesOf("xyz"))),
      gives(TimedOut, () => writer.writeAll(bytesOf("cdefg"))),
      gives(TimedOut, () => {
        equal(writer.progress, 2);
        equal(readText(ring), "abcd");
      }),
    ];
  });

  story("refuses a second call, cancels, and reports a sink that takes nothing", (clock) => {
    const writer = new AsyncWriter(new NeverReadyStream(), clock, OPTIONS);
    const first = writer.flush();
    const second = writer.writeAll(bytesOf("a"));
    writer.cancel();
    return [
      () => first,
      gives(Cancelled, () => second),
      gives(AlreadyWaiting, () =>
        new AsyncWriter(new ScriptedStream({ writes: [0] }), clock, OPTIONS).writeAll(bytesOf("a")),
      ),
      gives(WriteZero),
    ];
  });
});

describe("SyncStream", () => {
  function over(inner, clock) {
    const rings = { readBuffer: 4, writeBuffer: 4 };
    return new SyncStream(
      new AsyncReader(inner, clock, OPTIONS),
      new AsyncWriter(inner, clock, OPTIONS),
      rings,
    );
  }

  story("blocks until it is filled, never grows, and ends after its last byte", (clock) => {
    const stream = over(new ScriptedStream({ reads: ["abcdef"] }), clock);
    const seen = new Uint8Array(4);
    equal(readText(stream), WouldBlock);
    return [
      () => stream.fillReadBuf(),
      gives(4, () => stream.fillReadBuf()),
      gives(BufferFull, () => readText(stream, 3) && stream.fillReadBuf()),
      gives(2, () => stream.fillReadBuf()),
      gives(0, () => {
        equal(textOf(seen, stream.peek(seen)), "def");
        equal(readExact(stream, seen), UnexpectedEof);
        equal(readText(stream), "def");
        equal(readText(stream), "");
      }),
    ];
  });

  story("can be read to empty while a fill is waiting, and refuses a second fill", (clock) => {
    const stream = over(new ScriptedStream({ reads: ["ab", WouldBlock, "cd"] }), clock);
    let second;
    return [
      () => stream.fillReadBuf(),
      gives(2, () => {
        const first = stream.fillReadBuf();
        second = stream.fillReadBuf();
        equal(readText(stream), "ab");
        return first;
      }),
      gives(2, () => second),
      gives(AlreadyWaiting, () => equal(readText(stream), "cd")),
    ];
  });

  story("keeps a waiting fill's place when it is emptied, and starts over at the next fill", (clock) => {
    const stream = over(new ScriptedStream({ reads: ["ab", WouldBlock, "c", "defg"] }), clock);
    return [
      () => stream.fillReadBuf(),
      gives(2, () => {
        const waiting = stream.fillReadBuf();
        stream.consume(2);
        return waiting;
      }),
      gives(1, () => {
        equal(stream.start, 2);
        equal(readText(stream), "c");
        return stream.fillReadBuf();
      }),
      gives(4, () => equal(textOf(stream.buffer, stream.fillBuf()), "defg")),
    ];
  });

  story("shows a gap to the synchronous reader at its place", (clock) => {
    const stream = over(new ScriptedStream({ reads: ["a", Overrun, "b"] }), clock);
    return [
      () => stream.fillReadBuf(),
      gives(1, () => stream.fillReadBuf()),
      gives(Overrun, () => stream.fillReadBuf()),
      gives(Overrun, () => {
        equal(readText(stream), "a");
        equal(readText(stream), Overrun);
        return stream.fillReadBuf();
      }),
      gives(1, () => equal(readText(stream), "b")),
    ];
  });

  story("flushes at once, and keeps unwritten bytes after an error", (clock) => {
    const sink = new ScriptedStream({ writes: [1, BrokenPipe] });
    const stream = over(sink, clock);
    writeText(stream, "abc");
    equal(writeText(stream, "de"), WouldBlock);
    equal(stream.flush(), undefined);
    equal(sink.written().length, 0);
    return [
      () => stream.flushWriteBuf(),
      gives(BrokenPipe, () => {
        equal(stream.unwritten, 2);
        writeText(stream, "de");
        return stream.flushWriteBuf();
      }),
      gives(4, () => {
        equal(textOf(sink.written()), "abcde");
        equal(sink.flushCount, 1);
      }),
    ];
  });

  story("is usable again after its source rejects", () => {
    let calls = 0;
    const stream = new SyncStream({
      read: () => (calls++ ? Promise.resolve(0) : Promise.reject(new Error("broken"))),
    });
    return [() => rejection(stream.fillReadBuf()), gives("broken", () => stream.fillReadBuf()), gives(0)];
  });
});
