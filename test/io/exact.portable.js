import * as steadyio from "steadyio";
import {
  defineError,
  Interrupted,
  InvalidInput,
  isError,
  PartialTransfer,
  readExact,
  RingBuffer,
  TimedOut,
  UnexpectedEof,
  unwrap,
  WouldBlock,
  writeAll,
  WriteZero,
} from "steadyio";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";

/** A stream that gives these results in turn, and marks the bytes of each count with that count. */
function scripted(results) {
  const transfer = (buf, offset) => {
    const result = results.shift();
    if (typeof result === "number") buf.fill(result, offset, Math.min(offset + result, buf.length));
    return result;
  };
  return { read: transfer, write: transfer };
}

describe("errors", () => {
  it("has a singleton named after each kind", () => {
    const kinds =
      "Other NotFound PermissionDenied ConnectionRefused ConnectionReset ConnectionAborted NotConnected AddrInUse " +
      "AddrNotAvailable BrokenPipe AlreadyExists InvalidInput InvalidData TimedOut Interrupted Unsupported " +
      "OutOfMemory WriteZero WouldBlock UnexpectedEof EndOfStream Overrun NoAcknowledge";
    kinds.split(" ").forEach((kind) => equal(steadyio[kind].kind, kind));
  });

  it("tells errors from every other result", () => {
    ok(isError(WouldBlock) && isError(defineError("Other", "x")) && isError({ kind: "Other", message: "" }));
    [0, -1, undefined, null, true, "WouldBlock", { size: 1 }, new Uint8Array(1)].forEach((value) =>
      ok(!isError(value)),
    );
  });

  it("unwraps a value, or throws an Error with the kind", () => {
    equal(unwrap(0), 0);
    equal(unwrap(undefined), undefined);
    const error = throws(() => unwrap(TimedOut), TimedOut.message);
    ok(error instanceof Error);
    equal(error.kind, "TimedOut");
  });
});

describe("readExact and writeAll", () => {
  const both = [readExact, writeAll];

  it("join short transfers, and retry after Interrupted", () =>
    both.forEach((whole) => {
      const buf = new Uint8Array(5);
      equal(whole(scripted([1, Interrupted, 2]), buf, 1, 3), 3);
      equalBytes(buf, [0, 1, 2, 2, 0]);
    }));

  it("do not touch the stream for a length of 0", () =>
    both.forEach((whole) => equal(whole({}, new Uint8Array(1), 1), 0)));

  it("name a stream that ends early", () => {
    equal(readExact(scripted([1, 0]), new Uint8Array(2)), UnexpectedEof);
    equal(writeAll(scripted([1, 0]), new Uint8Array(2)), WriteZero);
  });

  it("give WouldBlock only if nothing has moved", () =>
    both.forEach((whole) => {
      equal(whole(scripted([WouldBlock]), new Uint8Array(2)), WouldBlock);
      equal(whole(scripted([1, WouldBlock]), new Uint8Array(2)), PartialTransfer);
      equal(whole(scripted([1, TimedOut]), new Uint8Array(2)), TimedOut);
    }));

  it("catch a stream that claims more than it was offered", () =>
    both.forEach((whole) => throws(() => whole(scripted([1, 2]), new Uint8Array(2)), "count")));

  it("are all or nothing on a ring, also across its wrap", () => {
    const ring = new RingBuffer(4);
    const buf = new Uint8Array(5);
    equal(writeAll(ring, bytesOf("abc")), 3);
    equal(writeAll(ring, bytesOf("de")), WouldBlock);
    equal(readExact(ring, buf, 0, 4), WouldBlock);
    equal(readExact(ring, buf, 0, 2), 2);
    equal(writeAll(ring, bytesOf("def")), 3);
    equal(readExact(ring, buf, 1), 4);
    equalBytes(buf, bytesOf("acdef"));
    equal(readExact(ring, buf), InvalidInput);
    equal(writeAll(ring, buf), InvalidInput);
  });

  it("leave a closed ring's last bytes for a shorter read", () => {
    const ring = new RingBuffer(4);
    ring.write(bytesOf("a"));
    ring.close();
    equal(readExact(ring, new Uint8Array(2)), UnexpectedEof);
    equal(ring.length, 1);
  });
});
