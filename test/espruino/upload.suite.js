// The manual's commands: the real `espruino` CLI sends to the interpreter, whose console this process serves on a
// loopback socket. The CLI opens only the serial ports that the system lists, and a pseudo-terminal is not one.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { root } from "../../tools/files.js";
import { needsEspruino } from "./interpreter.js";
import { until, usePseudoTerminals } from "./pty.js";

/** By default the CLI looks boards and modules up on the web. */
const OFFLINE = "--config BOARD_JSON_URL=. --config MODULE_URL=node_modules/steadyio/dist/espruino";
/** The CLI is installed apart and without scripts, because its Bluetooth and USB drivers need a compiler. */
const CLI_PACKAGE = join(root, "test/espruino/cli");

/** A socket is far faster than the serial line that it stands for, and would overflow the interpreter's input queue. */
async function* atBaudRate(source) {
  for await (const bytes of source)
    for (let at = 0; at < bytes.length; at += 64) {
      yield bytes.subarray(at, at + 64);
      await setTimeout(6);
    }
}

describe("sending with the espruino CLI", () => {
  needsEspruino();
  before(async () => {
    if (!existsSync(join(CLI_PACKAGE, "node_modules")))
      await promisify(execFile)("npm", ["ci", "--ignore-scripts"], { cwd: CLI_PACKAGE });
  });
  const context = usePseudoTerminals();

  /** Runs a shell command in a project that has steadyio installed. */
  function run(command) {
    const bins = [
      join(context.folder, "node_modules/.bin"),
      join(CLI_PACKAGE, "node_modules/.bin"),
      join(root, "node_modules/.bin"),
      process.env.PATH,
    ];
    const env = { ...process.env, PATH: bins.join(delimiter) };
    return promisify(execFile)("sh", ["-c", command], { cwd: context.folder, env, timeout: 200000 });
  }

  let server;
  afterEach(() => server?.close());

  /** Starts the interpreter. Returns its `port`, and a function that types a line and awaits an answer. */
  async function startBoard() {
    const board = context.start(process.env.ESPRUINO_BIN, [], { cwd: context.folder });
    let log = "";
    board.stdout.on("data", (text) => (log += text));
    server = createServer((socket) => {
      pipeline(socket, atBaudRate, board.stdin, { end: false }).catch(() => socket.destroy());
      board.stdout.on("data", (bytes) => socket.writable && socket.write(bytes));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const type = (line, answer) => {
      board.stdin.write(`${line}\n`);
      return until(
        () => log.includes(answer),
        () => log.slice(-1500),
      );
    };
    return { port: `tcp://127.0.0.1:${server.address().port}`, type };
  }

  beforeEach(() => {
    const modules = join(context.folder, "node_modules");
    mkdirSync(join(modules, ".bin"), { recursive: true });
    symlinkSync(root, join(modules, "steadyio"));
    symlinkSync(join(root, "node_modules/@types"), join(modules, "@types"));
    const cli = '#!/bin/sh\nexec node node_modules/steadyio/dist/esm/cli/main.js "$@"\n';
    writeFileSync(join(modules, ".bin/steadyio"), cli, { mode: 0o755 });
  });

  it("builds the template, sends it, and it prints the lines that arrive", async () => {
    cpSync(join(root, "templates/espruino"), context.folder, { recursive: true });
    const { scripts } = JSON.parse(readFileSync(join(context.folder, "package.json"), "utf8"));
    await run(scripts.build);
    const { port, type } = await startBoard();
    await run(`${scripts.send} ${OFFLINE} -p ${port}`);
    await type('Serial2.inject("one\\r\\ntw\\x1bo\\n")', '"tw\\u001Bo"');
  });

  it("sends a JavaScript app along with the modules that it requires", async () => {
    const app =
      'var ring = new (require("steadyio").RingBuffer)(99), nmea = new (require("steadyio-nmea").NmeaReader)(ring);';
    writeFileSync(join(context.folder, "app.js"), app);
    const { port, type } = await startBoard();
    await run(`espruino --no-ble -b 115200 -p ${port} --config SAVE_ON_SEND=1 ${OFFLINE} app.js`);
    await type(
      'ring.write(E.toUint8Array("$GPX,12*60"));nmea.next();print("field",nmea.integer(1))',
      "field 12",
    );
  });

  it("writes a module to Storage", async () => {
    const { port, type } = await startBoard();
    const storage = "--storage steadyio:node_modules/steadyio/dist/espruino/steadyio.min.js";
    await run(`espruino --no-ble -b 115200 -p ${port} ${OFFLINE} ${storage} -e 0`);
    await type('print("free",new (require("steadyio").RingBuffer)(7).free)', "free 7");
  });

  it("refuses to bundle what Espruino cannot run, and says what", async () => {
    writeFileSync(join(context.folder, "main.ts"), "\n\nprint(new Map());");
    await assert.rejects(run("steadyio bundle main.ts -o app.js"), /main.ts:3: Espruino lacks Map/);
    writeFileSync(join(context.folder, "main.ts"), "async function later() {}\nlater();");
    await assert.rejects(run("steadyio bundle main.ts -o app.js"), /main.ts:1: .* an async function/);
    writeFileSync(join(context.folder, "main.ts"), 'import "./missing.js";');
    await assert.rejects(run("steadyio bundle main.ts -o app.js"), /main\.ts:1: Could not resolve/);
  });
});
