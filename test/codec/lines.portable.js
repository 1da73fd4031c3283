import { BufReader, Interrupted, InvalidData, RingBuffer, SliceReader, TimedOut, WouldBlock } from "steadyio";
import { forEachFrame, LineReader, LineWriter, PayloadTooLong, Unframeable } from "steadyio/codec";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { contentOf, drain, encoded, expectFrames, GAP, lending } from "./frames.js";

const lines = (maxLength) => (source) => new LineReader(source, { maxLength });

describe("LineReader", () => {
  it("takes LF, CRLF and CR in any mix", () =>
    expectFrames(lines(8), "a\nb\r\nc\rd\r\n", ["a", "b", "c", "d"]));

  it("keeps empty lines", () => expectFrames(lines(8), "\n\r\n\r\ra\n\r", ["", "", "", "", "a", ""]));

  it("gives a last line that has no end", () => expectFrames(lines(8), "a\nlast", ["a", "last"]));

  it("gives nothing for an empty stream", () => expectFrames(lines(8), "", []));

  it("leaves out a byte-order mark at the start only", () => {
    expectFrames(lines(4), "\xef\xbb\xbfabcd\n\xef\xbb\xbf\n", ["abcd", "\xef\xbb\xbf"]);
    expectFrames(lines(1), "\xef\xbb\xbfa", ["a"]);
    expectFrames(lines(4), "\xef\xbb\xbf", []);
  });

  it("keeps text that only begins like a byte-order mark", () => {
    expectFrames(lines(4), "\xef\xbbx\n", ["\xef\xbbx"]);
    expectFrames(lines(4), "\xef\xbb", ["\xef\xbb"]);
    expectFrames(lines(1), "\xef\xbb\nb\n", ["<long>", "b"]);
    expectFrames(lines(1), ["\xef\xbb", GAP], ["<gap>"]);
  });

  it("gives one error for an overlong line, and the line after it", () => {
    expectFrames(lines(3), "abc\r\nabcd\r\nabcdefghijk\rok\nabcd", [
      "abc",
      "<long>",
      "<long>",
      "ok",
      "<long>",
    ]);
  });

  it("drops both halves of a line that a gap has torn", () => {
    expectFrames(lines(8), ["one\ntw", GAP, "ree\r\nfour\n"], ["one", "<gap>", "four"]);
    expectFrames(lines(8), [GAP, "\xef\xbb\xbfa\nb\n"], ["<gap>", "b"]);
  });

  it("takes no byte past the line, so that the caller can read on", () => {
    const ring = new RingBuffer(16);
    ring.write(bytesOf("len 2\r\nxy"));
    equal(lines(8)(ring).next(), 5);
    equal(contentOf(ring), "xy");
  });

  it("leaves no LF behind when it comes after its CR has been read", () => {
    [(ring) => ring, (ring) => new BufReader(ring), lending].forEach((wrap) =>
      ["\n\nxy", "xy"].forEach((later) => {
        const ring = new RingBuffer(16);
        const source = wrap(ring);
        const reader = lines(8)(source);
        const seen = [];
        ring.write(bytesOf("len\r"));
        // Only a source that cannot drop the LF makes the line wait.
        if (wrap === lending) equal(reader.next(), WouldBlock);
        else equal(reader.next(), 3);
        ring.write(bytesOf(later));
        if (wrap === lending) equal(reader.next(), 3);
        for (let count; (count = source.fillBuf()) !== WouldBlock; source.consume(count))
          seen.push(textOf(source.buffer.subarray(source.start), count));
        equal(seen.join(""), later === "xy" ? "xy" : "\nxy");
      }),
    );
  });

  it("keeps an LF that follows a gap after a CR", () =>
    expectFrames(lines(8), ["a\r", GAP, "\nb\n"], ["a", "<gap>", "b"]));

  it("ends lines only at the ending that it is told", () => {
    const exact = (ending) => (source) => new LineReader(source, { maxLength: 4, ending });
    expectFrames(exact("\r\n"), "\xef\xbb\xbfa\nb\r\r\n\r\nabcd\r\r\nc\r", ["a\nb\r", "", "<long>", "c\r"]);
    expectFrames(exact("\n"), "a\r\nb\rc\n", ["a\r", "b\rc"]);
    expectFrames(exact("\r"), ["a\r\nb\rc", GAP, "\rd"], ["a", "\nb", "<gap>", "d"]);
    throws(() => exact("\n\r")(new RingBuffer(1)), "ending");
  });

  it("reads from a slice", () => {
    const seen = [];
    drain(lines(8)(new SliceReader(bytesOf("--a\nb\n--"), 2, 4)), seen);
    deepEqual(seen, ["a", "b"]);
  });

  it("retries after Interrupted, and keeps its place over other errors", () => {
    const ring = new RingBuffer(8);
    const source = lending(ring);
    const fillBuf = source.fillBuf;
    const errors = [];
    source.fillBuf = () => errors.shift() || fillBuf();
    const reader = lines(8)(source);
    ring.write(bytesOf("ab"));
    equal(reader.next(), WouldBlock);
    ring.write(bytesOf("c\n"));
    errors.push(TimedOut, Interrupted);
    equal(reader.next(), TimedOut);
    equal(reader.next(), 3);
  });

  it("throws for a limit that is no size", () => {
    [0, -1, 1.5, undefined, NaN].forEach((limit) =>
      throws(() => lines(limit)(new RingBuffer(1)), "maxLength"),
    );
  });
});

describe("forEachFrame", () => {
  it("goes on past bad frames and gaps, and stops at a failure of any kind", () => {
    const port = new ManualPort();
    const reader = lines(2)(new Uart(port));
    const seen = [];
    const onFrame = (frame, length) => seen.push(textOf(frame, length));
    port.deliver(bytesOf("a\nlong\nb\n"));
    port.listener.lost(1);
    port.deliver(bytesOf("\nc\n"));
    equal(
      forEachFrame(reader, onFrame, (error) => seen.push(error.kind)),
      WouldBlock,
    );
    port.deliver(bytesOf("long\nd\n"));
    port.listener.ended(InvalidData);
    equal(forEachFrame(reader, onFrame), InvalidData);
    deepEqual(seen, ["a", "InvalidData", "b", "Overrun", "c", "d"]);
  });
});

describe("LineWriter", () => {
  const writer = (ending) => (sink) => new LineWriter(sink, { maxLength: 4, ending });

  it("adds the chosen ending", () => {
    equal(encoded(writer(), "ab"), "ab\r\n");
    equal(encoded(writer("\n"), "abcd"), "abcd\n");
    equal(encoded(writer("\r"), ""), "\r");
    throws(() => writer(";")(new RingBuffer(1)), "ending");
  });

  it("refuses a payload that would not arrive as one line", () => {
    equal(encoded(writer(), "a\nb"), Unframeable);
    equal(encoded(writer(), "a\r"), Unframeable);
    equal(encoded(writer(), "abcde"), PayloadTooLong);
  });
});
