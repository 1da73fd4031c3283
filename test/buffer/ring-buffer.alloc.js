import {
  BrokenPipe,
  InvalidInput,
  isError,
  readExact,
  RingBuffer,
  UnexpectedEof,
  unwrap,
  WouldBlock,
  writeAll,
} from "steadyio";
import { equal, ok } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";

describe("RingBuffer", () => {
  allocatesNothing("filling, wrapping and draining", () => {
    const ring = new RingBuffer(7);
    const buf = new Uint8Array(8);
    return () => {
      equal(ring.read(buf), WouldBlock);
      equal(unwrap(writeAll(ring, buf, 0, 5)), 5);
      equal(readExact(ring, buf, 1, 4), 4);
      equal(ring.write(buf), 6);
      equal(ring.write(buf), WouldBlock);
      equal(writeAll(ring, buf), InvalidInput);
      ok(isError(writeAll(ring, buf, 0, 1)));
      ok(ring.readReady() && !ring.writeReady() && !ring.flush());
      equal(ring.peek(buf), 7);
      ring.consume(ring.fillBuf());
      equal(ring.free, 3);
      ring.clear();
    };
  });

  allocatesNothing("a closed ring", () => {
    const ring = new RingBuffer(4);
    const buf = new Uint8Array(2);
    return () => {
      ring.close();
      equal(ring.read(buf), 0);
      equal(ring.write(buf), BrokenPipe);
      equal(readExact(ring, buf), UnexpectedEof);
    };
  });
});
