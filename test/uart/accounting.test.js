// The numbers by which a port holds bytes back, and a reader learns what it missed.
import assert from "node:assert/strict";
import { Overrun, WouldBlock } from "steadyio";
import { FramingError, LinePause } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import { readText } from "../io/reading.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";

function open(receiveBuffer, options) {
  const port = Object.assign(new ManualPort(), options);
  return { port, uart: new Uart(port, { receiveBuffer }) };
}

describe("Uart's accounts", () => {
  it("have all the room back once the bytes behind a gap are read", () => {
    const { port, uart } = open(4);
    for (let lap = 0; lap < 40; lap++) {
      port.listener.lost(1);
      port.deliver(bytesOf("ab"));
      assert.equal(port.listener.room(), 2);
      assert.deepEqual([readText(uart), readText(uart), port.listener.room()], [Overrun, "ab", 4]);
    }
  });

  it("have the room back of bytes that a widened gap took in, and count them as dropped", () => {
    const { port, uart } = open(4);
    for (let i = 0; i < 15; i++) port.listener.lost(0, FramingError);
    port.listener.lost(1);
    port.deliver(bytesOf("xyz"));
    port.listener.lost(1);
    port.deliver(bytesOf("abcd"));
    for (let i = 0; i < 15; i++) assert.equal(readText(uart), FramingError);
    assert.deepEqual([readText(uart), readText(uart), uart.gapSize, uart.dropped], [Overrun, "abcd", 5, 5]);
  });

  it("keep a line error apart from the gap just before it", () => {
    const { port, uart } = open(4);
    port.listener.lost(3);
    port.listener.lost(0, FramingError);
    assert.deepEqual([readText(uart), uart.gapSize], [Overrun, 3]);
    assert.deepEqual([readText(uart), uart.gapSize], [FramingError, 0]);
  });

  it("keep a gap in its place for a reader that looks into the ring", () => {
    const { port, uart } = open(8);
    port.deliver(bytesOf("ab"));
    port.listener.lost(1);
    port.deliver(bytesOf("c"));
    assert.deepEqual([uart.fillBuf(), uart.fillBuf()], [2, 2]);
    uart.consume(2);
    assert.deepEqual([uart.fillBuf(), uart.fillBuf()], [Overrun, 1]);
    assert.equal(textOf(uart.buffer.subarray(uart.start), 1), "c");
    uart.consume(1);
    assert.equal(uart.fillBuf(), WouldBlock);
  });

  it("keep the waiting pauses when their length is set again, from 0 to 60,000 ms", () => {
    const asked = [];
    const { port, uart } = open(8, { lineControl: { markPauses: (ms) => asked.push(ms) > 0 } });
    uart.markPauses(60000);
    port.deliver(bytesOf("a"));
    port.listener.paused();
    port.deliver(bytesOf("b"));
    uart.markPauses(0);
    for (const ms of [-1, 60001]) assert.throws(() => uart.markPauses(ms), /from 0 to 60000/);
    assert.deepEqual(asked, [60000, 0]);
    assert.deepEqual([readText(uart), readText(uart), readText(uart)], ["a", LinePause, "b"]);
  });
});
