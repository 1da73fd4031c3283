import { EndOfStream, Overrun, RingBuffer, WouldBlock } from "steadyio";
import { FrameTooLong, LineReader, NoReply, ReplyWaiter, SilenceReader } from "steadyio/codec";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, ok, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { drain, repeated } from "./frames.js";

describe("SilenceReader", () => {
  function line(options) {
    const clock = new SimClock();
    const port = new ManualPort();
    const reader = new SilenceReader(
      new Uart(port),
      clock,
      Object.assign({ silenceMs: 4, maxLength: 4 }, options),
    );
    const seen = [];
    const after = (ms, text) => {
      clock.delay(ms);
      port.deliver(bytesOf(text));
      drain(reader, seen);
    };
    return { port, seen, after };
  }

  it("ends a frame at a pause, and not at a shorter one", () => {
    const { seen, after } = line();
    after(100, "ab");
    after(3, "c");
    after(3, "");
    deepEqual(seen, []);
    after(1, "");
    after(50, "");
    deepEqual(seen, ["abc"]);
  });

  it("ends a frame when the next one begins, if nobody looked during the pause", () => {
    const { port, seen, after } = line();
    after(0, "ab");
    after(10, "cd");
    port.listener.ended();
    after(0, "");
    deepEqual(seen, ["ab", "cd"]);
  });

  it("does not take the bytes' own time for a pause", () => {
    const { seen, after } = line({ baud: 2400 });
    after(0, "ab");
    after(10, "cd");
    after(4, "");
    deepEqual(seen, ["abcd"]);
  });

  it("drops an overlong or torn frame up to the next pause", () => {
    const { port, seen, after } = line();
    after(0, "abcde");
    after(1, "f");
    after(5, "gh");
    port.listener.lost(1);
    after(1, "i");
    after(5, "ok");
    after(5, "");
    deepEqual(seen, ["<long>", "<gap>", "ok"]);
  });

  it("sees bytes that still wait in the hardware FIFO", () => {
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 9600 });
    const reader = new SilenceReader(new Uart(port), clock, { silenceMs: 3, maxLength: 100, baud: 9600 });
    const seen = [];
    const frame = repeated("0123456789", 9);
    clock.every(1, () => drain(reader, seen));
    port.play(bytesOf(frame));
    clock.run(98);
    port.play(bytesOf("next"));
    clock.run(10);
    deepEqual(seen, [frame, "next"]);
  });

  it("throws for a pause that is no time", () => {
    [0, -1, NaN, undefined].forEach((silenceMs) => throws(() => line({ silenceMs }), "silenceMs"));
  });
});

describe("ReplyWaiter", () => {
  const REPLIES = ["OK", "ERROR", "+CME ERROR:*", "> "];

  function modem() {
    const clock = new SimClock();
    const port = new ManualPort();
    const lines = new LineReader(new Uart(port), { maxLength: 16 });
    const unsolicited = [];
    const waiter = new ReplyWaiter(lines, clock, {
      onUnsolicited: (line, length) => unsolicited.push(textOf(line, length)),
    });
    const hear = (text) => {
      port.deliver(bytesOf(text));
      return waiter.poll();
    };
    waiter.expect(REPLIES, 100);
    return { clock, port, lines, waiter, unsolicited, hear };
  }

  it("gives the reply's index, and other lines to the handler", () => {
    const { waiter, unsolicited, hear } = modem();
    equal(hear("AT\r\r\nRING\r\nOKAY\r\nERR"), WouldBlock);
    ok(waiter.waiting);
    equal(hear("OR\r\nOK\r\n"), 1);
    ok(!waiter.waiting);
    equal(waiter.poll(), WouldBlock);
    deepEqual(unsolicited, ["AT", "RING", "OKAY", "OK"]);
  });

  it("matches a line's start, once the line is whole", () => {
    const { lines, waiter, hear } = modem();
    equal(hear("+CME ERROR: 1"), WouldBlock);
    equal(hear("0\r\n"), 2);
    equal(textOf(lines.frame, waiter.replyLength), "+CME ERROR: 10");
  });

  it("matches a prompt that has no line end", () => {
    const { waiter, hear } = modem();
    equal(hear("\r\n>"), WouldBlock);
    equal(hear(" "), 3);
    waiter.expect(REPLIES, 100);
    equal(hear("OK\r\nOK"), WouldBlock);
    equal(hear("\r\n"), 0);
  });

  it("times out once, and prefers a reply that is there", () => {
    const { clock, waiter, hear } = modem();
    clock.delay(99);
    equal(hear("RING\n"), WouldBlock);
    clock.delay(1);
    equal(hear("RING\n"), NoReply);
    equal(waiter.poll(), WouldBlock);
    waiter.expect(REPLIES, 0);
    equal(hear("OK\n"), 0);
    throws(() => waiter.expect(REPLIES, -1), "timeoutMs");
  });

  it("reports a loss, an overlong line and the stream's end, and goes on waiting", () => {
    const { port, waiter, hear } = modem();
    equal(hear("OK, but far too long a line"), FrameTooLong);
    port.listener.lost(3);
    equal(waiter.poll(), Overrun);
    equal(hear("OK\nOK\n"), 0);
    port.listener.ended();
    equal(waiter.poll(), EndOfStream);
  });

  it("returns from a source that never pauses", () => {
    const ring = new RingBuffer(4);
    const again = bytesOf("x\n");
    ring.write(again);
    const waiter = new ReplyWaiter(new LineReader(ring, { maxLength: 4 }), new SimClock(), {
      onUnsolicited: () => ring.write(again),
    });
    waiter.expect(REPLIES, 0);
    equal(waiter.poll(), NoReply);
  });
});
