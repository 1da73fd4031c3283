// The shipped examples on the interpreter's real Serial ports, over stand-ins for SPI and I2C.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { connect } from "steadyio/hil";
import { simulate } from "../../examples/datalogger/simulation.js";
import { generateTrack } from "../../examples/datalogger/track.js";
import { examplePath } from "../../tools/espruino/dist.js";
import { espruinoCommand } from "../../tools/espruino/script.js";
import { needsEspruino } from "./interpreter.js";
import { until, usePseudoTerminals } from "./pty.js";

describe("the shipped examples", () => {
  needsEspruino();
  const context = usePseudoTerminals();

  /** Starts an example. Returns the far ends of its two ports, each with what has been `heard` on it. */
  async function start(name) {
    const ports = [await context.terminal("serial2"), await context.terminal("serial3")];
    const { command, args } = await espruinoCommand(["test/espruino/example-board.js"], {
      globals: { serial2Path: ports[0].path, serial3Path: ports[1].path },
      after: `${readFileSync(examplePath(name), "utf8")};print("started");`,
    });
    let log = "";
    context.start(command, args).stdout.on("data", (text) => (log += text));
    await until(
      () => /started|Uncaught/.test(log),
      () => log,
    );
    assert.doesNotMatch(log, /Uncaught/);
    for (const port of ports) {
      port.heard = "";
      port.output.on("data", (bytes) => (port.heard += bytes.toString("latin1")));
      port.hears = (test) =>
        until(
          () => test(port.heard),
          () => JSON.stringify(port.heard) + log,
        );
    }
    return ports;
  }

  it("datalogger stores each fix with its temperature, and dumps them on its console", async () => {
    const [gps, terminal] = await start("datalogger");
    const rows = (text) => new Set(text.match(/^.*,21\.5\d*\r$/gm)).size;
    const track = generateTrack(8);
    const { fixes } = simulate(track);
    assert.ok(fixes > 0);
    gps.input.write(track);
    const asking = setInterval(() => terminal.input.write("dump\r"), 3000);
    await terminal.hears((text) => rows(text) >= fixes).finally(() => clearInterval(asking));
    assert.equal(rows(terminal.heard), fixes);
  });

  it("hil-agent serves its I2C bus to the client", async () => {
    const [link] = await start("hil-agent");
    const port = {
      listen: (listener) => link.output.on("data", (bytes) => listener.received(bytes, 0, bytes.length)),
      write: (buf, offset, length) => (
        link.input.write(Buffer.from(buf.subarray(offset, offset + length))),
        length
      ),
      close() {},
    };
    const board = await connect({ port, timeoutMs: 30000, connectTimeoutMs: 30000, retryMs: 1000 });
    try {
      assert.deepEqual(await board.i2c("i2c").scan(), [0x48]);
    } finally {
      await board.close();
    }
  });

  it("serprog reads the chip's ID", async () => {
    const [link] = await start("serprog");
    link.input.write(Uint8Array.of(0x13, 1, 0, 0, 3, 0, 0, 0x9f));
    await link.hears((text) => text.length >= 4);
    assert.match(Buffer.from(link.heard, "latin1").toString("hex"), /^06ef40..$/);
  });
});
