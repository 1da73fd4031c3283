import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { loadTrace, parseTrace } from "steadyio/hil";
import { readBounded, writeWhole } from "../../hardware-test/files.js";
import { root } from "../../tools/files.js";
import { start, temporaryFiles } from "./tools.js";

const VERSION_1 = new URL("version-1.trace.jsonl", import.meta.url);

describe("an input file", () => {
  const file = temporaryFiles();

  it("is read up to its limit, and refused above it", () => {
    fs.writeFileSync(file("a"), Buffer.alloc(0x100000, 7));
    assert.deepEqual(readBounded(file("a"), 1), Buffer.alloc(0x100000, 7));
    fs.truncateSync(file("a"), 0x100001);
    assert.throws(() => readBounded(file("a"), 1), /over 1 MiB/);
    fs.truncateSync(file("a"), 1.5e9);
    assert.throws(() => loadTrace(file("a")), /cannot read the trace .*: it is over 512 MiB/);
  });

  it("may be a pipe, but no device or folder", async () => {
    for (const path of ["/dev/zero", dirname(file("a"))]) assert.throws(() => loadTrace(path), /not a file/);
    execFileSync("mkfifo", [file("pipe")]);
    assert.equal(readBounded(file("pipe"), 1).length, 0);
    const end = fs.openSync(file("pipe"), "r+");
    const feeder = start("sh", ["-c", 'head -c 1048577 /dev/zero > "$0"', file("pipe")]);
    assert.throws(() => readBounded(file("pipe"), 1), /over 1 MiB/);
    fs.closeSync(end);
    await feeder.ended;
  });
});

describe("a trace file", () => {
  const file = temporaryFiles();
  const text = fs.readFileSync(VERSION_1, "utf8").replace("{", '{"note":"é",');
  const utf16 = (string) => Buffer.from(string, "utf16le");

  it("opens with leading blank lines, any line end, and in UTF-16", () => {
    for (const content of [
      `\ufeff\n \r\n\t\r${text}`,
      text.replaceAll("\n", "\r"),
      ...["", "\ufeff", "\r\n"].flatMap((lead) => [utf16(lead + text), utf16(lead + text).swap16()]),
    ]) {
      fs.writeFileSync(file("a"), content);
      assert.deepEqual(loadTrace(file("a")), parseTrace(text));
    }
  });

  it("has its lines counted whatever ends them", () => {
    assert.throws(() => parseTrace(`\n\r\n${text.split("\n")[0]}\r\r{`), /^Error: line 5: not valid JSON/);
    assert.throws(() => parseTrace("\n".repeat(1e6)), /not a steadyio trace/);
  });
});

describe("an output file", () => {
  const file = temporaryFiles();

  it("keeps its old content, and leaves no draft, if the write fails part-way", () => {
    fs.writeFileSync(file("a"), "old");
    const script = `import("./hardware-test/files.ts").then((files) => files.writeWhole(process.argv[1], new Uint8Array(1 << 22)))`;
    const node = [process.execPath, "--import", "tsx", "-e", script, file("a")];
    const { stderr } = spawnSync("sh", ["-c", 'ulimit -f 2048; exec "$@"', "sh", ...node], { cwd: root });
    assert.match(String(stderr), /EFBIG/);
    assert.equal(fs.readFileSync(file("a"), "utf8"), "old");
    assert.deepEqual(fs.readdirSync(dirname(file("a"))), ["a"]);
  });

  it("keeps its permissions and links, and is replaced only if that is allowed", () => {
    fs.symlinkSync("b", file("link"));
    writeWhole(file("link"), "first", false);
    fs.chmodSync(file("b"), 0o660);
    assert.throws(() => writeWhole(file("link"), "second", false), /exists already/);
    writeWhole(file("link"), "third");
    assert.equal(fs.readFileSync(file("b"), "utf8"), "third");
    assert.equal(fs.statSync(file("b")).mode & 0o777, 0o660);
  });

  it("may be a pipe, which stays one", () => {
    execFileSync("mkfifo", [file("pipe")]);
    const end = fs.openSync(file("pipe"), "r+");
    writeWhole(file("pipe"), "text");
    assert.equal(fs.readSync(end, Buffer.alloc(9)), 4);
    assert.ok(fs.statSync(file("pipe")).isFIFO());
    fs.closeSync(end);
  });
});
