// flashrom, which shares no code with this project, judges the serprog example, the simulated chip and SpiNor.
import assert from "node:assert/strict";
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { unwrap } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { NodeClock, StreamPort } from "steadyio/node";
import { SimClock, SimFlashChip, SimSpiBus } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { Serprog } from "../../examples/serprog/serprog.ts";
import { root } from "../../tools/files.js";
import { erase } from "../flash/support.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { skipBecause } from "../support/skip.js";

// Debian installs flashrom outside an ordinary user's path.
const env = { ...process.env, PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) };
const MIB = 0x100000;

describe("flashrom over a pseudo-terminal", () => {
  let folder;
  let socat;
  let uart;

  before(function () {
    for (const tool of ["flashrom", "socat"])
      if (spawnSync(tool, ["-h"], { env }).error)
        skipBecause(this, `${tool} is not installed`, { installable: true });
  });

  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "steadyio-flashrom-"));
  });

  afterEach(async () => {
    uart?.close();
    if (socat?.kill()) await once(socat, "exit");
    socat = uart = undefined;
    rmSync(folder, { recursive: true, force: true });
  });

  /** Makes the terminal `tty` in the test's folder, with its other end on socat's standard streams. */
  async function makeTerminal() {
    socat = spawn("socat", ["PTY,link=tty,rawer", "STDIO"], {
      cwd: folder,
      stdio: ["pipe", "pipe", "inherit"],
    });
    for (let waits = 0; !existsSync(join(folder, "tty")); waits++) {
      assert.ok(waits < 500, "socat made no terminal");
      await sleep(20);
    }
  }

  /** Puts a chip behind the programmer, and gives a SpiNor on the same chip. */
  async function connect(options) {
    const clock = new NodeClock();
    const chip = new SimFlashChip(clock, { programMs: 0.05, eraseMs: 0.01, ...options });
    const bus = new SimSpiBus(new SimClock());
    const device = new SpiDevice(bus, bus.attach(chip));
    await makeTerminal();
    uart = new Uart(new StreamPort(socat.stdout, socat.stdin), { receiveBuffer: 512 });
    new Serprog(uart, device, clock);
    return { chip, flash: new SpiNor(device, clock) };
  }

  async function flashrom(...args) {
    const programmer = `serprog:dev=${join(folder, "tty")}:115200`;
    const { stdout } = await promisify(execFile)("flashrom", ["-p", programmer, ...args], {
      cwd: folder,
      env,
      timeout: 100000,
    });
    return stdout;
  }

  function readBack(flash, address, length) {
    const bytes = Buffer.alloc(length);
    unwrap(flash.read(address, bytes));
    return bytes;
  }

  const put = (name, content) => writeFileSync(join(folder, name), content);
  const get = (name) => readFileSync(join(folder, name));

  it("identifies, unlocks, erases, writes and verifies a W25Q80, and agrees with SpiNor both ways", async () => {
    const { chip, flash } = await connect({ storage: new Uint8Array(MIB).fill(0xff).fill(0x55, 0, 0x30000) });
    chip.status = 0x1c;
    const image = Buffer.alloc(MIB, 0xff);
    image.set(randomBytes(seeded(1), 0x20000), 0x777);
    image.set(randomBytes(seeded(2), 300), MIB - 300);
    put("image", image);
    const output = await flashrom("-w", "image");
    assert.match(output, /Programmer name is "steadyio"/);
    assert.match(output, /Found Winbond flash chip "W25Q80[^"]*" \(1024 kB, SPI\)/);
    assert.match(output, /VERIFIED/);
    assert.ok(chip.erases > 0);
    unwrap(flash.open());
    assert.ok(readBack(flash, 0, MIB).equals(image));

    const ours = randomBytes(seeded(3), 70001);
    unwrap(flash.unlock() || erase(flash, undefined, 0x7000, 0x1a000));
    unwrap(flash.program(0x70f3, ours));
    image.fill(0xff, 0x7000, 0x21000).set(ours, 0x70f3);
    await flashrom("-r", "dump");
    assert.ok(get("dump").equals(image));
  });

  it("finds an unknown chip's size and erase commands in its SFDP tables, and erases it", async () => {
    const { chip } = await connect({ storage: new Uint8Array(0x20000), jedecId: 0x5a5a5a });
    assert.match(await flashrom("-E"), /"SFDP-capable chip" \(128 kB, SPI\)/);
    assert.ok(chip.storage.every((byte) => byte === 0xff));
  });

  it("agrees with SpiNor on addresses across 16 MiB", async () => {
    const { flash } = await connect({ size: 32 * MIB });
    const ours = randomBytes(seeded(4), 0x2000);
    unwrap(flash.open());
    unwrap(flash.program(16 * MIB - 0x1000, ours));
    put("layout", "00fff000:01000fff seam\n");
    await flashrom("-c", "W25Q256JV_Q", "-l", "layout", "-i", "seam", "-r", "dump");
    assert.ok(
      get("dump")
        .subarray(16 * MIB - 0x1000, 16 * MIB + 0x1000)
        .equals(ours),
    );
  });

  it("writes to the Node entry, which keeps the chip in its image file", async () => {
    await makeTerminal();
    const args = ["--import", "tsx", "examples/serprog/node.ts", join(folder, "chip")];
    put("chip", Buffer.alloc(0x20000, 0x0f));
    const entry = spawn(process.execPath, args, { cwd: root, stdio: ["pipe", "pipe", "inherit"] });
    const exited = once(entry, "exit");
    const image = Buffer.alloc(0x20000, 0x0f).fill("steadyio", 0x1000, 0x3000);
    try {
      // flashrom gives a programmer little time to start, so a no-operation goes first.
      entry.stdin.write(Uint8Array.of(0));
      await Promise.race([once(entry.stdout, "data"), exited]);
      socat.stdout.pipe(entry.stdin);
      entry.stdout.pipe(socat.stdin);
      put("image", image);
      assert.match(await flashrom("-w", "image"), /VERIFIED/);
    } finally {
      entry.kill();
      await exited;
    }
    assert.ok(get("chip").equals(image));
  });
});
