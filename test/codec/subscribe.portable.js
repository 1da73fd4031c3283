import { EndOfStream, InvalidData, RingBuffer } from "steadyio";
import { LineReader, SilenceReader, SlipReader } from "steadyio/codec";
import { FramingError } from "steadyio/hal";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { repeated } from "./frames.js";

function rig() {
  const port = new ManualPort();
  const uart = new Uart(port);
  const seen = [];
  return {
    port,
    uart,
    seen,
    lines: new LineReader(uart, { maxLength: 4 }),
    hear: (text) => port.deliver(bytesOf(text)),
    onFrame: (frame, length) => seen.push(textOf(frame, length)),
    onLoss: (error) => seen.push(error.kind),
  };
}

describe("subscribe", () => {
  it("gives waiting frames at once, then frames and losses in order, and the end once", () => {
    const { port, lines, seen, hear, onFrame, onLoss } = rig();
    hear("a\nb");
    lines.subscribe(onFrame, onLoss);
    deepEqual(seen, ["a"]);
    hear("\ntoo long\nc");
    port.listener.lost(1);
    hear("\nd\nlast");
    port.listener.ended();
    hear("");
    deepEqual(seen, ["a", "b", "InvalidData", "Overrun", "d", "last", EndOfStream.kind]);
  });

  it("tears a frame at a line error, and names it", () => {
    const { port, lines, seen, hear, onFrame } = rig();
    lines.subscribe(onFrame, (error) => seen.push(error === FramingError));
    hear("a\nb");
    port.listener.lost(0, FramingError);
    hear("c\nd\n");
    deepEqual(seen, ["a", true, "d"]);
  });

  it("gives the rest and the end when a handler closes the port, after that handler has returned", () => {
    const { uart, lines, seen, hear, onFrame, onLoss } = rig();
    lines.subscribe((frame, length) => {
      uart.close();
      onFrame(frame, length);
    }, onLoss);
    hear("a\nb\nc");
    deepEqual(seen, ["a", "b", "c", EndOfStream.kind]);
  });

  it("serves a source that has only an onReadable", () => {
    const { seen, onFrame, onLoss } = rig();
    const ring = new RingBuffer(8);
    ring.onReadable = undefined;
    const lines = new LineReader(ring, { maxLength: 4 });
    lines.subscribe(onFrame, onLoss);
    ring.write(bytesOf("a\n"));
    ring.onReadable();
    throws(() => new SlipReader(ring, { maxLength: 1 }).subscribe(onFrame, onLoss), "subscriber");
    lines.unsubscribe();
    deepEqual(seen, ["a"]);
    equal(ring.onReadable, undefined);
  });

  it("ends at a port's failure, whatever its kind", () => {
    const { port, lines, seen, onFrame, onLoss } = rig();
    lines.subscribe(onFrame, onLoss);
    port.listener.ended(InvalidData);
    deepEqual(seen, ["InvalidData"]);
  });

  it("leaves what follows in the source when a handler unsubscribes", () => {
    const { uart, lines, hear, onLoss } = rig();
    lines.subscribe(() => lines.unsubscribe(), onLoss);
    hear("a\nb\n");
    hear("c\n");
    const rest = new Uint8Array(8);
    equal(textOf(rest, uart.read(rest)), "b\nc\n");
  });

  it("lets two readers take turns without nesting deeper", () => {
    const { uart, lines, seen, hear, onFrame, onLoss } = rig();
    const slip = new SlipReader(uart, { maxLength: 4 });
    const listen = (reader, other) =>
      reader.subscribe((frame, length) => {
        onFrame(frame, length);
        reader.unsubscribe();
        listen(other, reader);
      }, onLoss);
    listen(lines, slip);
    hear(repeated("a\nb\xc0", 60));
    equal(seen.join(""), repeated("ab", 60));
  });

  it("goes on after a handler has thrown", () => {
    const { lines, seen, hear, onFrame, onLoss } = rig();
    lines.subscribe((frame, length) => {
      if (!length) throw new Error("handler");
      onFrame(frame, length);
    }, onLoss);
    throws(() => hear("\na\n"), "handler");
    hear("b\n");
    deepEqual(seen, ["a", "b"]);
  });

  it("needs both functions, and a source that raises events and has no other subscriber", () => {
    const { uart, lines, onFrame, onLoss } = rig();
    throws(() => lines.subscribe(onFrame), "onLoss");
    lines.subscribe(onFrame, onLoss);
    throws(() => new SlipReader(uart, { maxLength: 1 }).subscribe(onFrame, onLoss), "FrameSplitter");
    throws(
      () => new LineReader(new RingBuffer(1), { maxLength: 1 }).subscribe(onFrame, onLoss),
      "forEachFrame",
    );
  });

  it("keeps frames apart by the port's pauses, however late the program reads", () => {
    const { seen, onFrame, onLoss } = rig();
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 9600 });
    const reader = new SilenceReader(new Uart(port), clock, { silenceMs: 3, maxLength: 6 });
    equal(reader.timedByPort, true);
    reader.subscribe(onFrame, onLoss);
    ["first", "too long", "second", "x"].forEach((text) => {
      port.play(bytesOf(text));
      port.playSilence(4);
    });
    clock.delay(500);
    clock.run(5);
    deepEqual(seen, ["first", "InvalidData", "second", "x"]);
  });

  it("keeps a timer for silence on a port that cannot time it", () => {
    const { uart, seen, hear, onFrame, onLoss } = rig();
    const clock = new SimClock();
    const reader = new SilenceReader(uart, clock, { silenceMs: 3, maxLength: 6 });
    const after = (ms, text) => {
      clock.run(ms);
      hear(text);
    };
    equal(reader.timedByPort, false);
    reader.subscribe(onFrame, onLoss);
    after(10.1, "a");
    after(0.2, "b");
    after(2.9, "c");
    after(3.1, "d");
    after(4, "too long");
    after(2, "x");
    after(4, "e");
    clock.run(4);
    reader.unsubscribe();
    after(0, "unheard");
    clock.run(20);
    deepEqual(seen, ["abc", "d", "InvalidData", "e"]);
    const timeless = new SilenceReader(uart, { now: () => 0 }, { silenceMs: 3, maxLength: 6 });
    throws(() => timeless.subscribe(onFrame, onLoss), "timers");
  });
});
