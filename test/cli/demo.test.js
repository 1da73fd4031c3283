import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { addDemoCommand } from "../../cli/demo.js";
import { explainNoNmea, readCapture } from "../../examples/datalogger/node/capture.js";
import { simulate } from "../../examples/datalogger/simulation.js";
import { generateTrack } from "../../examples/datalogger/track.js";
import { root } from "../../tools/files.js";
import { runCli } from "../hil/tools.js";

/** Runs the command in this process, which spares the start-up. */
const demo = (...args) => runCli(["demo", ...args], addDemoCommand);

describe("steadyio demo", () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "steadyio-demo-"))));
  after(() => rmSync(folder, { recursive: true }));

  function fileWith(content, name = "capture") {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }

  it("reports on the generated track, and ends with JSON if asked", async () => {
    const { status, stdout } = await demo("--json");
    assert.equal(status, 0);
    assert.match(stdout, /stored +597,/);
    const report = JSON.parse(stdout.trimEnd().split("\n").at(-1));
    assert.deepEqual(Object.keys(report), ["sentences", "fixes", "stored", "dropped", "last"]);
    assert.deepEqual(report, simulate(generateTrack(600)));
  });

  it("takes a path from where `npm start` was typed, and accepts a capture with no fix", () => {
    fileWith(generateTrack(3), "indoors.nmea");
    const args = ["--prefix", root, "start", "-s", "--", "--gps", "indoors.nmea", "--json"];
    const { status, stdout } = spawnSync("npm", args, { cwd: folder, encoding: "utf8", timeout: 50000 });
    assert.equal(status, 0);
    assert.ok(stdout.endsWith('{"sentences":6,"fixes":0,"stored":0,"dropped":0,"last":null}\n'));
  });

  it("fails with one line for a missing file, or one with no NMEA", async () => {
    for (const [path, cause] of [
      [join(folder, "a\n\x1bb"), /a\\x0a\\x1bb": no such file/],
      [fileWith("It costs $5."), /no NMEA sentences in/],
    ]) {
      const { status, stdout, stderr } = await demo("--gps", path, "--json");
      assert.deepEqual([status, stdout, stderr.split("\n").length], [1, "", 2]);
      assert.match(stderr, cause);
    }
  });

  it("names the cause for a folder, and for an empty, compressed or unchecked capture", async () => {
    await assert.rejects(readCapture(folder), /directory/);
    assert.match(explainNoNmea("x", new Uint8Array(0)), /empty/);
    assert.match(explainNoNmea("x", gzipSync(generateTrack(9))), /compressed/);
    assert.match(explainNoNmea("x", Buffer.from("$GPGGA,1\n")), /checksum/);
  });

  it("reads a capture that was saved as UTF-16 or with a byte-order mark", async () => {
    const track = generateTrack(5);
    const text = "\ufeff" + Buffer.from(track).toString();
    const littleEndian = Buffer.from(text, "utf16le");
    for (const content of [text, littleEndian, Buffer.from(littleEndian).swap16()])
      assert.deepEqual(simulate(await readCapture(fileWith(content))), simulate(track));
  });

  it("runs a piped script whole, and prints only its answers", () => {
    const input = "dump\n" + "i2c scan\r\n".repeat(100) + "erase";
    const command = ["--import", "tsx", "cli/main.ts", "demo", "--console"];
    const options = { cwd: root, input, encoding: "utf8", timeout: 50000 };
    const { status, stdout } = spawnSync(process.execPath, command, options);
    assert.equal(status, 0);
    assert.match(stdout, /^time,latitude,longitude,celsius\n(12:.*\n){597}(0x48\n1 device\n){100}erased\n$/);
  });
});
