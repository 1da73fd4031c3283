import { RingBuffer } from "steadyio";
import { DelimitedReader, DelimitedWriter, Unframeable } from "steadyio/codec";
import { equal, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { encoded, expectFrames, GAP } from "./frames.js";

const reader =
  (delimiter, maxLength = 8) =>
  (source) =>
    new DelimitedReader(source, { delimiter: bytesOf(delimiter), maxLength });
const writer = (delimiter) => (sink) =>
  new DelimitedWriter(sink, { delimiter: bytesOf(delimiter), maxLength: 8 });

describe("DelimitedReader", () => {
  it("splits at a delimiter, with empty frames and an open last one", () => {
    expectFrames(reader(";"), "a;;bc;d", ["a", "", "bc", "d"]);
  });

  it("finds a delimiter that overlaps a false start of itself", () => {
    expectFrames(reader("\x00\x01"), "a\x00\x00\x01", ["a\x00"]);
    expectFrames(reader("aabaac"), "aabaabaacaaabaac", ["aab", "a"]);
    expectFrames(reader("aa"), "xaaaaa", ["x", "", "a"]);
  });

  it("counts the payload alone against the limit", () => {
    expectFrames(reader("END", 2), "abENDENENDabcENDENEENDokEND", ["ab", "EN", "<long>", "<long>", "ok"]);
    expectFrames(reader("END", 2), "aEN", ["<long>"]);
  });

  it("does not join a delimiter's halves across a gap", () => {
    expectFrames(reader("<>"), ["a<>b<", GAP, ">c<>d<>"], ["a", "<gap>", "d"]);
  });

  it("throws for an empty delimiter, or a string", () => {
    throws(() => reader("")(new RingBuffer(1)), "delimiter");
    throws(() => new DelimitedReader(new RingBuffer(1), { delimiter: ";", maxLength: 1 }), "Uint8Array");
  });
});

describe("DelimitedWriter", () => {
  it("adds the delimiter", () => equal(encoded(writer("\x00\x01"), "a\x00"), "a\x00\x00\x01"));

  it("refuses a payload that holds the delimiter, or completes it early", () => {
    equal(encoded(writer(";"), "a;b"), Unframeable);
    equal(encoded(writer("aa"), "xa"), Unframeable);
  });
});
