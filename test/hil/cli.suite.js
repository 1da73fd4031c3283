// The hardware commands as a user runs them, against `steadyio sim`.
import assert from "node:assert/strict";
import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { FlashLog, FlashLogReader, FlashRegion, FlashSettings } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { portLines } from "../../cli/hardware/ports.js";
import { openPseudoTerminal } from "../../cli/hardware/pseudo-terminal.js";
import { serveSimulation } from "../../hardware-test/client/simulator.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { needsProgram, ownEnvironment, runCli, start, startCli, temporaryFiles } from "./tools.js";

async function succeeds(...args) {
  const { status, stdout, stderr } = await runCli(args);
  assert.equal(status, 0, stderr);
  return stdout;
}

async function fails(message, ...args) {
  const { status, stderr } = await runCli(args);
  assert.equal(status, 1);
  assert.match(stderr, message);
}

/** Writes a log into `storage`, and returns it. */
function writeLog(storage, records, { writeSize = 1, eraseSize = 4096, address = 0, size = 0x4000 } = {}) {
  const flash = new FlashRegion(new SimNorFlash({ storage, writeSize, eraseSize }), { address, size });
  const log = new FlashLog(flash, { whenFull: "overwrite" });
  assert.equal(log.mount(), undefined);
  for (const record of records) while (log.append(Uint8Array.from(record)).kind === "WouldBlock");
  return log;
}

const blank = (size = 0x10000) => new Uint8Array(size).fill(0xff);

describe("the commands for a board", () => {
  const file = temporaryFiles();
  let sim, port;
  ownEnvironment();
  needsProgram("socat", "-V");
  before(async () => {
    const image = blank().fill(0x55, 0x8000, 0xb000);
    writeLog(image, [[1, 2], [3]], { address: 0x4000 });
    writeFileSync(file("start.bin"), image);
    // A name that means something to a shell and to socat.
    sim = startCli(["sim", "--image", file("start.bin"), "--link", file("tty, $one!!")]);
    port = ["--port", (await sim.printed(/^(.+)\n/))[1]];
  });
  after(() => sim?.stop());

  const flashContent = async (address, length) => {
    await succeeds("flash", "read", file("read.bin"), "--force", "-a", address, "-l", length, ...port);
    return new Uint8Array(readFileSync(file("read.bin")));
  };

  it("scan I2C and identify the flash", async () => {
    assert.equal(await succeeds("i2c", "scan", ...port), "0x48\n");
    assert.match(
      await succeeds("flash", "id", ...port),
      /^JEDEC ID +0xef4014\nsize +1048576\n[^]*writable +1048576 bytes at 0x000000\n$/,
    );
  });

  it("print the self-test's table", async () => {
    const table = await succeeds("selftest", "--flash-range", "0xf0000+4K", "--skip", "uart,spi", ...port);
    assert.match(
      table,
      /^pass {2}link +echo[^]*\nskip {2}uart +loopback +as asked\n[^]*\n10 passed, 0 failed, 3 skipped\n$/,
    );
    await fails(/multiples of 4096/, "selftest", "--flash-range", "0xf0001+4K", ...port);
  });

  it("write a file across blocks, and keep the bytes around it", async () => {
    const data = randomBytes(seeded(1), 300);
    writeFileSync(file("data.bin"), data);
    assert.equal(
      await succeeds("flash", "write", file("data.bin"), "-a", "0x8f80", ...port),
      "Wrote 300 bytes at 0x008f80, verified.\n",
    );
    const expected = new Uint8Array(0x3000).fill(0x55);
    expected.set(data, 0xf80);
    assert.deepEqual(await flashContent("32K", "12K"), expected);
  });

  it("erase what is named and no more", async () => {
    assert.equal(
      await succeeds("flash", "erase", "-a", "0x9000", "-l", "4k", ...port),
      "Erased 4096 bytes at 0x009000, verified.\n",
    );
    assert.deepEqual([...(await flashContent("0x9fff", "2"))], [0xff, 0x55]);
  });

  it("dump a log", async () => {
    assert.equal(await succeeds("log", "dump", "-a", "16K", "-l", "16K", ...port), "0102\n03\n");
  });

  it("refuse mistakes before they do harm", async () => {
    await fails(/say what to erase/, "flash", "erase", "-a", "0", ...port);
    await fails(/cannot be used with/, "flash", "erase", "--all", "-a", "0", ...port);
    await fails(/such as 4096/, "flash", "erase", "-a", "-1", "-l", "4K", ...port);
    await fails(
      /cannot write .* it has 1048576 bytes/,
      "flash",
      "write",
      file("start.bin"),
      "-a",
      "0xff000",
      ...port,
    );
    await fails(/no such file/, "flash", "write", file("missing"), ...port);
    await fails(/add --force/, "flash", "read", file("start.bin"), ...port);
    await fails(/no flash unit named "x", only "flash"/, "flash", "id", "--flash", "x", ...port);
    await fails(/--port or STEADYIO_PORT/, "flash", "erase", "--all");
    await fails(/there is no serial port/, "i2c", "scan", "--port", file("missing"));
    await fails(/exists already/, "sim", "--link", file("start.bin"));
    assert.deepEqual([...(await flashContent("0xff000", "1"))], [0xff]);
  });

  it("fail on a board whose flash does not hold its data, unless told not to verify", async () => {
    const flash = Object.assign(new SimNorFlash(), { program: (address, buf, offset, length) => length });
    const ranges = [
      { address: 0, length: 0x1000 },
      { address: 0x1000, length: 0x1000, writable: true },
    ];
    flash.storage.fill(0x55);
    const terminal = await openPseudoTerminal();
    try {
      serveSimulation(terminal.input, terminal.output, () => ({ flash: [{ name: "worn", flash, ranges }] }));
      const worn = ["--port", terminal.path];
      writeFileSync(file("a.bin"), "a");
      await fails(/allows only 4096 bytes at 0x1000/, "flash", "write", file("a.bin"), ...worn);
      await fails(/0x1000 holds 0xff, not 0x61/, "flash", "write", file("a.bin"), "-a", "4K", ...worn);
      assert.match(
        await succeeds("flash", "write", file("a.bin"), "-a", "4K", "--no-verify", ...worn),
        /not verified/,
      );
      const { status, stdout } = await runCli(["selftest", "--json", "--flash-range", "4K+4K", ...worn]);
      const failed = stdout
        .trim()
        .split("\n")
        .map(JSON.parse)
        .filter((result) => result.status === "fail");
      assert.deepEqual([status, failed.length], [1, 4]);
      assert.equal(
        await succeeds("flash", "erase", "--all", ...worn),
        "Erased 4096 bytes at 0x001000, verified.\n",
      );
      assert.deepEqual([flash.storage[0xfff], flash.storage[0x2000]], [0x55, 0x55]);
    } finally {
      terminal.close();
    }
  });

  it("finish the block in hand on Ctrl-C, and say how far they got", async () => {
    const flash = new SimNorFlash({ size: 0x30000 });
    const startErase = flash.startErase.bind(flash);
    let interruptAt;
    flash.startErase = (address, length) => {
      if (address === interruptAt) process.emit("SIGINT", "SIGINT");
      return startErase(address, length);
    };
    const terminal = await openPseudoTerminal();
    const interrupted = async (address, ...args) => {
      interruptAt = address;
      flash.storage.fill(0x55);
      const { status, stderr } = await runCli(["flash", ...args, "--port", terminal.path]);
      assert.equal(status, 130);
      return stderr;
    };
    // Mocha's own handler would end the run.
    const handlers = process.listeners("SIGINT");
    process.removeAllListeners("SIGINT");
    try {
      const ranges = [{ address: 0, length: flash.size, writable: true }];
      serveSimulation(terminal.input, terminal.output, () => ({ flash: [{ name: "flash", flash, ranges }] }));
      writeFileSync(file("zeros.bin"), new Uint8Array(0x1000));
      const write = ["write", file("zeros.bin"), "-a", "0x1800"];
      assert.match(await interrupted(0x1000, ...write), /wrote 2048 bytes at 0x001800, of 4096; the rest/);
      assert.deepEqual(flash.storage, blank(0x30000).fill(0x55).fill(0, 0x1800, 0x2000));
      assert.match(await interrupted(0x2000, ...write), /wrote all 4096 bytes at 0x001800, not verified/);
      assert.deepEqual(flash.storage, blank(0x30000).fill(0x55).fill(0, 0x1800, 0x2800));
      assert.match(
        await interrupted(0x10000, "erase", "--all"),
        /erased 131072 bytes at 0x000000, of 196608/,
      );
      assert.deepEqual(flash.storage, blank(0x30000).fill(0x55, 0x20000));
    } finally {
      handlers.forEach((handler) => process.on("SIGINT", handler));
      terminal.close();
    }
  });

  it("run a user's mocha suite on the simulator, and unchanged on STEADYIO_PORT", async () => {
    const mocha = (env) =>
      start(
        process.execPath,
        ["--import", "tsx", "node_modules/mocha/bin/_mocha", "--no-config", "test/hil/users-suite.js"],
        { env: { ...process.env, ...env } },
      ).ended;
    const [simulated, real, missing] = await Promise.all(
      [{}, { STEADYIO_PORT: port[1] }, { STEADYIO_PORT: file("missing") }].map(mocha),
    );
    assert.match(simulated.stdout, /source: simulator, timeouts: 30000 500[^]*2 passing/);
    assert.match(real.stdout, /source: port[^]*2 passing/);
    assert.match(missing.stdout, /1 failing[^]*there is no serial port/);
    assert.deepEqual([simulated.status, real.status, missing.status], [0, 0, 1]);
  });

  it("stop the simulator on Ctrl-C, and remove its link", async () => {
    assert.equal((await sim.stop("SIGINT")).status, 0);
    assert.equal(lstatSync(port[1], { throwIfNoEntry: false }), undefined);
  });

  it("say that `sim` needs socat", async () => {
    const { PATH } = process.env;
    process.env.PATH = file("nothing");
    await fails(/^.*install socat.*\n$/, "sim").finally(() => (process.env.PATH = PATH));
  });
});

describe("the commands for files", () => {
  const file = temporaryFiles();
  const imageOf = (storage) => (writeFileSync(file("image.bin"), storage), file("image.bin"));
  ownEnvironment();

  it("dump a log that has wrapped, wherever it lies and whatever its geometry", async () => {
    for (const geometry of [
      {},
      { writeSize: 4, address: 0x3000 },
      { writeSize: 64, eraseSize: 2048, address: 0x800 },
    ]) {
      const storage = blank();
      const records = Array.from({ length: 200 }, (_, index) => new Array(100).fill(index));
      writeLog(storage, records, geometry);
      const lines = (await succeeds("log", "dump", imageOf(storage))).trim().split("\n");
      assert.ok(lines.length > 30 && lines.length < 200);
      assert.deepEqual(
        lines,
        records.slice(-lines.length).map((record) => Buffer.from(record).toString("hex")),
      );
    }
  });

  it("dump JSON lines, with consumed records unless told otherwise", async () => {
    const storage = blank();
    const log = writeLog(storage, [[0xab], [0, 1]]);
    const reader = new FlashLogReader(log);
    reader.next();
    log.consume(reader.position);
    assert.equal(
      await succeeds("log", "dump", imageOf(storage), "--format", "json"),
      '{"index":0,"length":1,"hex":"ab"}\n{"index":1,"length":2,"hex":"0001"}\n',
    );
    assert.equal(await succeeds("log", "dump", imageOf(storage), "--unconsumed"), "0001\n");
  });

  it("dump what is intact of a damaged log, and fail", async () => {
    const storage = blank();
    writeLog(storage, [[1], [0xde, 0xad], [3]], { address: 0x1000 });
    storage[Buffer.from(storage).indexOf("dead", "hex")] ^= 1;
    storage[Buffer.from(storage).indexOf("SLOG")] ^= 1;
    const { status, stdout, stderr } = await runCli(["log", "dump", imageOf(storage)]);
    assert.deepEqual([status, stdout], [1, "01\n03\n"]);
    assert.match(stderr, /damage after 1 records[^]*2 intact records/);
  });

  it("say why there is no one log to dump", async () => {
    const storage = blank();
    assert.equal(await succeeds("log", "dump", imageOf(storage)), "");
    writeLog(storage, [[1]]);
    writeLog(storage, [[2]], { address: 0x8000 });
    await fails(/found 2 logs: .*--address 0x8000 --length 16384/, "log", "dump", imageOf(storage));
    assert.equal(await succeeds("log", "dump", imageOf(storage), "-a", "0x8000"), "02\n");
    await fails(/only part of a log/, "log", "dump", imageOf(storage.subarray(0, 5000)));
    await fails(/outside the image/, "log", "dump", imageOf(storage), "-a", "1M");
    await fails(/found no log/, "log", "dump", imageOf("SLOG and other text"));
    await fails(/it is empty/, "log", "dump", imageOf(""));
    await fails(/name an image/, "log", "dump");
  });

  it("dump settings beside a log, and fail if a change is damaged", async () => {
    const storage = blank();
    assert.equal(await succeeds("settings", "dump", imageOf(storage)), "");
    writeLog(storage, [[1]]);
    await fails(/found no settings store/, "settings", "dump", imageOf(storage));
    const settings = new FlashSettings(new FlashRegion(new SimNorFlash({ storage }), { address: 0x8000 }));
    assert.equal(settings.mount(), undefined);
    for (const [key, value] of [
      [300, [0xde, 0xad]],
      [7, []],
      [5, [1]],
    ])
      settings.set(key, Uint8Array.from(value));
    assert.equal(await succeeds("settings", "dump", imageOf(storage)), "5 01\n7 \n300 dead\n");
    assert.equal(await succeeds("log", "dump", imageOf(storage)), "01\n");
    storage[Buffer.from(storage).indexOf("dead", "hex")] ^= 1;
    const { status, stdout } = await runCli(["settings", "dump", imageOf(storage), "--format", "json"]);
    assert.deepEqual(
      [status, stdout],
      [1, '{"key":5,"length":1,"hex":"01"}\n{"key":7,"length":0,"hex":""}\n'],
    );
  });

  it("draw a trace", async () => {
    await succeeds("trace", "vcd", "test/hil/version-1.trace.jsonl", file("a.vcd"));
    assert.match(readFileSync(file("a.vcd"), "utf8"), /\$var wire 1 ! i2c\.scl \$end/);
    await fails(/not a steadyio trace/, "trace", "vcd", "package.json", file("b.vcd"));
    assert.ok(!existsSync(file("b.vcd")));
  });

  it("list USB ports first, with a device's text made safe", () => {
    const usb = { path: "/dev/ttyUSB0", vendorId: "10c4", productId: "ea60", manufacturer: "Maker\x1b[2J" };
    assert.deepEqual(portLines([{ path: "/dev/ttyS0" }, usb]), [
      "/dev/ttyUSB0  10c4:ea60  Maker\\u001b[2J",
      "/dev/ttyS0",
    ]);
  });

  it("work without the serialport package, and say so where it is needed", async () => {
    const hook = `export const resolve = (name, context, next) => next(name === "serialport" ? "no-such-package" : name, context);`;
    writeFileSync(file("hook.mjs"), hook);
    writeFileSync(
      file("hide.mjs"),
      `import { register } from "node:module"; register("./hook.mjs", import.meta.url);`,
    );
    const without = (...args) =>
      start(process.execPath, ["--import", "tsx", "--import", file("hide.mjs"), "cli/main.ts", ...args])
        .ended;
    const storage = blank();
    writeLog(storage, [[7]]);
    const [dump, ports] = await Promise.all([without("log", "dump", imageOf(storage)), without("ports")]);
    assert.deepEqual([dump.status, dump.stdout, ports.status], [0, "07\n", 1]);
    assert.match(ports.stderr, /^steadyio: .*npm install serialport\n$/);
  });
});
