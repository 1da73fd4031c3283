// The target over the SDK's own Linux `Serial`, on a pseudo-terminal that socat joins to this process.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { link, runTool } from "../../tools/moddable/sdk.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { skipBecause } from "../support/skip.js";
import {
  buildProgram,
  library,
  LINUX_HOST,
  LINUX_SERIAL,
  needsSdk,
  OUTPUT,
  PACKAGE,
  warningsIn,
  writeApp,
} from "./apps.js";

const TERMINAL = join(OUTPUT, "terminal");
const children = [];

async function until(condition, what) {
  for (const deadline = Date.now() + 20000; !condition(); await sleep(10))
    assert.ok(Date.now() < deadline, `timed out waiting for ${what}`);
}

/** Starts a process, and gathers what it prints in `printed`. */
function start(command, args = []) {
  const child = Object.assign(spawn(command, args), { printed: Buffer.alloc(0) });
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (bytes) => (child.printed = Buffer.concat([child.printed, bytes])));
  children.push(child);
  return child;
}

async function connect(context, program) {
  if (spawnSync("socat", ["-V"]).error) skipBecause(context, "socat was not found", { installable: true });
  rmSync(TERMINAL, { force: true });
  const wire = start("socat", ["-t0", "STDIO", `PTY,link=${TERMINAL},rawer`]);
  await until(() => existsSync(TERMINAL), "the pseudo-terminal");
  return { wire, app: start(program) };
}

async function stopAll() {
  for (const child of children.splice(0)) if (child.kill()) await once(child, "exit");
}

describe("Uart on the SDK's Linux Serial", () => {
  let program;
  needsSdk();
  afterEach(stopAll);

  before(() => {
    ({ program } = buildProgram(
      writeApp("echo", {
        "manifest.json": {
          include: [LINUX_HOST, library("uart"), library("moddable"), "./serial.json"],
          modules: { main: "./main.js" },
        },
        "serial.json": LINUX_SERIAL,
        "main.js": `import Serial from "embedded:io/serial";
          import { exit, print } from "host";
          import { isError, WouldBlock } from "steadyio";
          import { ModdableClock, ModdableUartPort } from "steadyio/moddable";
          import { Uart } from "steadyio/uart";
          const port = new ModdableUartPort({ io: Serial, device: ${JSON.stringify(TERMINAL)} });
          const uart = new Uart(port, { receiveBuffer: 32768 });
          uart.onReadable = uart.onWritable = () => {
            let count;
            while (!isError((count = uart.fillBuf())) && !isError((count = uart.write(uart.buffer, uart.start, count))))
              uart.consume(count);
            if (count === WouldBlock) return;
            print(count.kind);
            uart.close();
            new ModdableClock().every(20, () => exit(0));
          };`,
      }),
    ));
  });

  it("echoes every byte value, in bursts far longer than the host takes at once", async function () {
    const { wire } = await connect(this, program);
    const sent = Buffer.from([...Array(256).keys(), ...randomBytes(seeded(5), 30000)]);
    wire.stdin.write(sent);
    await until(() => wire.printed.length >= sent.length, "the echo");
    assert.ok(wire.printed.equals(sent));
  });

  it("reports a port that goes away, and can be closed from that report", async function () {
    const { wire, app } = await connect(this, program);
    wire.stdin.write("x");
    await until(() => wire.printed.length, "the echo");
    wire.kill();
    await until(() => app.exitCode !== null || app.signalCode, "the app's end");
    assert.deepEqual([app.exitCode, app.printed.toString()], [0, "NotConnected\n"]);
  });
});

describe("the project template", () => {
  let folder;
  needsSdk();

  before(() => {
    const template = join(PACKAGE, "templates/moddable");
    folder = writeApp("template", {});
    cpSync(template, folder, { recursive: true });
  });

  it("passes its own type check", () => {
    runTool("npm", ["run", "check"], { cwd: folder });
  });

  it("compiles and links for esp32/nodemcu with no warning", () => {
    assert.deepEqual(warningsIn(link(join(folder, "manifest.json"), "esp32/nodemcu", OUTPUT).printed), []);
  });
});
