import { RingBuffer, WouldBlock } from "steadyio";
import { READERS } from "../codec/readers.js";
import { deepEqual, ok } from "../support/assert.js";
import { measure } from "./host.js";

describe("a long stream with no delimiter", () => {
  for (const [name, makeReader] of Object.entries(READERS))
    it(`takes no memory in the ${name} reader`, () => {
      const ring = new RingBuffer(1000);
      const reader = makeReader(ring, 100);
      const chunk = new Uint8Array(1000).fill(0x41);
      const used = measure(() => {
        for (let i = 0; i < 200; i++) {
          ring.write(chunk);
          while (reader.next() !== WouldBlock);
        }
      });
      deepEqual(used, { slots: 0, chunkBytes: 0 });
      ok(reader.badFrames <= 1);
    });
});
