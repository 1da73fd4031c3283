import {
  Blocking,
  BrokenPipe,
  BufReader,
  Interrupted,
  readExact,
  TimedOut,
  WouldBlock,
  writeAll,
} from "steadyio";
import { NeverReadyStream, ScriptedStream, SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal, equalBytes, near, ok, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { readText } from "./reading.js";

describe("Blocking", () => {
  it("reads and writes more than a Uart's rings hold, with no event loop", () => {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const uart = new Uart(port, { receiveBuffer: 16, transmitBuffer: 16 });
    const stream = new Blocking(uart, clock, { timeoutMs: 20 });
    const sent = randomBytes(seeded(1), 200);
    const got = new Uint8Array(200);
    port.play(sent);
    equal(readExact(stream, got), 200);
    equalBytes(got, sent);
    equal(writeAll(stream, sent), 200);
    equal(stream.flush(), undefined);
    equal(uart.flush(), undefined);
  });

  it("polls the device beneath a wrapper", () => {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const uart = new Uart(port);
    port.play(new Uint8Array([65]));
    equal(readText(new Blocking(new BufReader(uart), clock, { timeoutMs: 5, device: uart })), "A");
  });

  it("gives each call its own deadline, and meets it exactly", () => {
    const clock = new SimClock();
    const stream = new Blocking(new NeverReadyStream(), clock, { timeoutMs: 10, pollMs: 3 });
    equal(readText(stream), TimedOut);
    equal(stream.fillBuf(), TimedOut);
    equal(stream.write(new Uint8Array(1)), TimedOut);
    equal(stream.flush(), TimedOut);
    near(clock.now(), 40, 1e-9);
    ok(!stream.readReady() && !stream.writeReady());
  });

  it("tries again once with a timeout of 0, and passes other errors on at once", () => {
    const clock = new SimClock();
    const source = new ScriptedStream({ reads: [WouldBlock, "a", Interrupted, BrokenPipe] });
    const stream = new Blocking(source, clock, { timeoutMs: 0 });
    equal(readText(stream), "a");
    equal(readText(stream), BrokenPipe);
    equal(clock.now(), 0);
  });

  it("refuses a missing timeout and a pause of 0", () => {
    throws(() => new Blocking(new NeverReadyStream(), new SimClock(), {}), "timeoutMs");
    throws(() => new Blocking(new NeverReadyStream(), new SimClock(), { timeoutMs: 1, pollMs: 0 }), "pollMs");
  });
});
