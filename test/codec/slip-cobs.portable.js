import { InvalidInput, RingBuffer, WouldBlock } from "steadyio";
import { CobsReader, CobsWriter, SlipReader, SlipWriter, Unframeable } from "steadyio/codec";
import { equal } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { contentOf, encoded, expectFrames, GAP, repeated } from "./frames.js";

const slip = (maxLength) => (source) => new SlipReader(source, { maxLength });
const cobs = (maxLength) => (source) => new CobsReader(source, { maxLength });
const slipWriter = (sink) => new SlipWriter(sink, { maxLength: 4 });

describe("SlipReader", () => {
  it("removes escapes", () => expectFrames(slip(4), "a\xdb\xdc\xdb\xdd\xdc\xc0", ["a\xc0\xdb\xdc"]));

  it("makes no empty frames of repeated ENDs", () =>
    expectFrames(slip(4), "\xc0\xc0a\xc0\xc0\xc0b\xc0", ["a", "b"]));

  it("gives one error for a wrong escape", () => {
    expectFrames(slip(4), "a\xdbx\xdby\xc0b\xc0c\xdb\xc0d\xc0", ["<bad>", "b", "<bad>", "d"]);
  });

  it("gives one error for an overlong frame", () => {
    expectFrames(slip(2), "ab\xdb\xdc\xc0abcdefg\xc0ab\xc0", ["<long>", "<long>", "ab"]);
  });

  it("reports a frame that the stream's end cut short", () => {
    expectFrames(slip(4), "a\xc0b", ["a", "<bad>"]);
    expectFrames(slip(4), "\xdb", ["<bad>"]);
  });

  it("drops a torn frame", () =>
    expectFrames(slip(4), ["a\xc0b\xdb", GAP, "\xdcc\xc0d\xc0"], ["a", "<gap>", "d"]));
});

describe("SlipWriter", () => {
  it("escapes END and ESC, up to a payload of nothing else", () => {
    equal(encoded(slipWriter, "a\xc0b\xdb"), "\xc0a\xdb\xdcb\xdb\xdd\xc0");
    equal(encoded(slipWriter, "\xdb\xdb\xc0\xc0"), "\xc0\xdb\xdd\xdb\xdd\xdb\xdc\xdb\xdc\xc0");
  });

  it("refuses an empty payload, which no reader would see", () =>
    equal(encoded(slipWriter, ""), Unframeable));

  it("leaves no half frame when the sink is short of room", () => {
    const ring = new RingBuffer(5);
    const writer = slipWriter(ring);
    equal(writer.writeFrame(bytesOf("a")), 1);
    equal(writer.writeFrame(bytesOf("b")), WouldBlock);
    equal(writer.writeFrame(bytesOf("abcd")), InvalidInput);
    equal(contentOf(ring), "\xc0a\xc0");
    equal(writer.writeFrame(bytesOf("-b-"), 1, 1), 1);
    equal(contentOf(ring), "\xc0b\xc0");
  });
});

describe("COBS", () => {
  function bothWays(payload, wire) {
    const maxLength = payload.length || 1;
    equal(
      encoded((sink) => new CobsWriter(sink, { maxLength }), payload),
      wire,
    );
    expectFrames(cobs(maxLength), wire, [payload]);
  }

  it("carries zeros and empty frames", () => {
    bothWays("", "\x01\x00");
    bothWays("\x00", "\x01\x01\x00");
    bothWays("ab\x00c", "\x03ab\x02c\x00");
    bothWays("a\x00\x00", "\x02a\x01\x01\x00");
  });

  it("carries runs of 253, 254 and 255 bytes", () => {
    const run = repeated("x", 253);
    bothWays(run, "\xfe" + run + "\x00");
    bothWays(run + "y", "\xff" + run + "y\x00");
    bothWays(run + "yz", "\xff" + run + "y\x02z\x00");
    bothWays(run + "y\x00", "\xff" + run + "y\x01\x01\x00");
  });

  it("reads a full run that an encoder closed with an empty block", () => {
    const run = repeated("x", 254);
    expectFrames(cobs(254), "\xff" + run + "\x01\x00", [run]);
  });

  it("can lead each frame with a zero", () => {
    const writer = (sink) => new CobsWriter(sink, { maxLength: 1, leadingZero: true });
    equal(encoded(writer, "a"), "\x00\x02a\x00");
    expectFrames(cobs(1), "\x00\x02a\x00\x00\x02b\x00", ["a", "b"]);
  });

  it("gives one error for a short, overlong or torn frame", () => {
    expectFrames(cobs(2), "\x05a\x00\x04abc\x00\x03ab\x01\x00\x02a\x00\x02a", [
      "<bad>",
      "<long>",
      "<long>",
      "a",
      "<bad>",
    ]);
    expectFrames(cobs(4), ["\x03a", GAP, "b\x00\x02c\x00"], ["<gap>", "c"]);
  });
});
