import { EndOfStream, InvalidData, RingBuffer } from "steadyio";
import { LineReader, SilenceReader, SlipReader } from "steadyio/codec";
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

  it("needs both functions, and a source that raises events", () => {
    const { lines, onFrame, onLoss } = rig();
    throws(() => lines.subscribe(onFrame), "onLoss");
    throws(
      () => new LineReader(new RingBuffer(1), { maxLength: 1 }).subscribe(onFrame, onLoss),
      "forEachFrame",
    );
  });

  it("gives frames that end in silence with no help from the program", () => {
    const { seen, onFrame, onLoss } = rig();
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 9600 });
    const reader = new SilenceReader(new Uart(port), clock, { silenceMs: 3, maxLength: 9, baud: 9600 });
    reader.subscribe(onFrame, onLoss);
    ["first", "second"].forEach((text) => {
      port.play(bytesOf(text));
      clock.run(20);
    });
    reader.unsubscribe();
    port.play(bytesOf("unheard"));
    clock.run(20);
    deepEqual(seen, ["first", "second"]);
  });
});
