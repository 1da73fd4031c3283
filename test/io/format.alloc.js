import {
  InvalidInput,
  RingBuffer,
  textLength,
  WouldBlock,
  writeFixed,
  writeHex,
  writeHexBytes,
  writeInteger,
  writeText,
} from "steadyio";
import { equal } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";

describe("the text and number writers", () => {
  allocatesNothing("writing until the sink is full", () => {
    const ring = new RingBuffer(44);
    const bytes = new Uint8Array(2);
    return () => {
      equal(textLength("a€😀"), 8);
      equal(writeText(ring, "a€😀"), 8);
      equal(writeInteger(ring, -4294967296, 12, " "), 12);
      equal(writeHex(ring, 0xdeadbeef), 8);
      equal(writeHexBytes(ring, bytes), 4);
      equal(writeFixed(ring, -21.5625, 2), 6);
      equal(writeFixed(ring, NaN, 2), 3);
      equal(writeFixed(ring, 1e30, 2), InvalidInput);
      equal(writeText(ring, "full"), WouldBlock);
      equal(writeInteger(ring, 1234), WouldBlock);
      ring.clear();
    };
  });

  allocatesNothing("writing to a sink of the user's, also more than a block", () => {
    const sink = { total: 0, write: (_, __, length) => ((sink.total += length), length) };
    const bytes = new Uint8Array(200);
    const long = "a€".repeat(100);
    return () => {
      sink.total = 0;
      equal(writeText(sink, long), 400);
      equal(writeHexBytes(sink, bytes), 400);
      equal(writeFixed(sink, 0.5, 1), 3);
      equal(sink.total, 803);
    };
  });
});
