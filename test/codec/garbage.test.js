import assert from "node:assert/strict";
import { GCProfiler } from "node:v8";
import { WouldBlock } from "steadyio";
import { Uart } from "steadyio/uart";
import { READERS } from "../codec/readers.js";
import { bytesOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";

const CHUNK = bytesOf("$GPGGA,1*4B\r\nab--+\xc0\x00\x02a\x00\xb5b\x0a\x04\x00\x00\x0e\x34");
const ROUNDS = 300_000;

function collectionsDuring(round) {
  for (let i = 0; i < 20_000; i++) round();
  const profiler = new GCProfiler();
  profiler.start();
  for (let i = 0; i < ROUNDS; i++) round();
  return profiler.stop().statistics.length;
}

describe("steady traffic on Node", () => {
  it("would be noticed if it made garbage", () => {
    const kept = [];
    assert.ok(collectionsDuring(() => (kept[0] = [CHUNK.subarray(1), CHUNK.subarray(2)])) > 1);
  });

  for (const name of ["lines", "delimited", "slip", "cobs", "nmea", "packets", "mixed", "silence"])
    it(`causes no collection in the ${name} reader`, () => {
      const port = new ManualPort();
      const reader = READERS[name](new Uart(port), 32);
      const round = () => {
        port.deliver(CHUNK);
        while (reader.next() !== WouldBlock);
      };
      // A collection that earlier tests had begun may still end here, but not in every try.
      assert.ok([1, 2, 3].some(() => collectionsDuring(round) === 0));
    });
});
