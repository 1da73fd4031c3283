// What goes wrong with real ports, on pseudo-terminals that these tests make.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { connect } from "steadyio/hil";
import { openPseudoTerminal } from "../../cli/hardware/pseudo-terminal.js";
import { serveSimulation } from "../../hardware-test/client/simulator.js";
import { bytesOf } from "../support/bytes.js";
import { needsProgram, ownEnvironment, temporaryFiles } from "./tools.js";

/** What a receiver makes of bytes that were sent `ratio` times faster than it expects. */
function misread(bytes, ratio) {
  const line = [...bytes].flatMap((byte) => [
    0,
    ...[0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >> bit) & 1),
    1,
  ]);
  const sample = (time) => line[Math.floor(time)] ?? 1;
  const received = [];
  for (let start = 0; start < line.length; start++) {
    if (sample(start)) continue;
    received.push(
      [0, 1, 2, 3, 4, 5, 6, 7].reduce((byte, bit) => byte | (sample(start + (bit + 1.5) * ratio) << bit), 0),
    );
    start = Math.floor(start + 9.5 * ratio);
  }
  return Uint8Array.from(received);
}

describe("connecting to a port", () => {
  const file = temporaryFiles();
  let terminal;
  ownEnvironment();
  needsProgram("socat", "-V");
  beforeEach(async () => (terminal = await openPseudoTerminal()));
  afterEach(() => terminal.close());

  const refused = (expected) =>
    assert.rejects(connect({ port: terminal.path, connectTimeoutMs: 400 }), expected);
  const answerWith = (bytes) => terminal.input.on("data", () => terminal.output.write(bytes));

  it("names a missing port, and a file that is no port", async () => {
    await assert.rejects(connect({ port: file("missing") }), {
      kind: "NotFound",
      message: /no serial port .*missing/,
    });
    writeFileSync(file("plain"), "");
    await assert.rejects(connect({ port: file("plain") }), { message: /is not a serial port/ });
  });

  it("names a busy port, which is free again after close", async () => {
    serveSimulation(terminal.input, terminal.output);
    const first = await connect({ port: terminal.path });
    await refused({ kind: "AddrInUse", message: /in use/ });
    await first.ping();
    await first.close();
    await (await connect({ port: terminal.path })).close();
  });

  it("names an unplugged port, for the operation under way and for the next", async () => {
    const agent = serveSimulation(terminal.input, terminal.output);
    const board = await connect({ port: terminal.path, timeoutMs: 60000 });
    terminal.input.once("data", () => {
      agent.close();
      terminal.close();
    });
    await assert.rejects(board.pin("out").write(1), {
      kind: "NotConnected",
      outcome: "unknown",
      message: /lost .*(cable|unplugged)/,
    });
    await assert.rejects(board.pin("out").write(1), { kind: "NotConnected", outcome: "not-run" });
    await board.close();
  });

  it("suggests the baud rate when all is silent, and frees the port", async () => {
    await refused({ kind: "TimedOut", message: /no answer.*baud rate is 115200.*TX and RX/ });
    await refused({ kind: "TimedOut" });
  });

  for (const baud of [9600, 74880, 230400])
    it(`blames the baud rate for a board that talks at ${baud}`, async () => {
      answerWith(
        misread(bytesOf("ets Jul 29 2019 12:21:46\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\n"), baud / 115200),
      );
      await refused({ message: /the baud rate is probably wrong/ });
    });

  it("quotes a board that runs something else, without its control characters", async () => {
    answerWith("\x1b[JUncaught SyntaxError: Got ?[1] expected EOF\r\n>");
    await refused({ message: /^[ -~]*not running the agent[ -~]*Uncaught SyntaxError[ -~]*$/ });
  });

  it("names a port that echoes", async () => {
    terminal.input.pipe(terminal.output);
    await refused({ message: /sends back what it is sent/ });
  });

  it("waits out a slow boot, and keeps its messages", async () => {
    terminal.input.once("data", () => {
      terminal.output.write("ets Jul 29 2019\r\n\0\xff".repeat(600) + "entry 0x400805e4\r\n");
      setTimeout(() => serveSimulation(terminal.input, terminal.output), 200);
    });
    const board = await connect({ port: terminal.path, connectTimeoutMs: 20000 });
    await board.ping();
    await board.close();
    assert.match(board.output, /entry 0x400805e4\r\n$/);
  });
});
