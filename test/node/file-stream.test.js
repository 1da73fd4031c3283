import assert from "node:assert/strict";
import { constants, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BufReader, InvalidInput, unwrap, WouldBlock, writeText } from "steadyio";
import { FileStream, openFile } from "steadyio/node";
import { readConformance, writeConformance } from "steadyio/sim";
import { readText } from "../io/reading.js";
import { until, useTerminalPair } from "./terminals.js";

describe("FileStream", () => {
  let folder, path;
  before(() => (path = join((folder = mkdtempSync(join(tmpdir(), "steadyio-file-"))), "file")));
  after(() => rmSync(folder, { recursive: true }));

  function holding(content, flags) {
    writeFileSync(path, content);
    return unwrap(openFile(path, flags));
  }

  const fixture = (stream) => ({ stream, written: () => readFileSync(path), close: () => stream.close() });
  for (const check of [
    ...readConformance((content) => fixture(holding(content))),
    ...writeConformance(() => fixture(holding("", "w"))),
  ])
    it(check.name, check.run);

  it("shares one position among reads, writes and seeks, also beneath a BufReader", () => {
    const file = holding("abcdef", "r+");
    assert.equal(readText(file, 2), "ab");
    writeText(file, "C");
    assert.equal(file.seek(-9, "current"), InvalidInput);
    const reader = new BufReader(file);
    assert.equal(readText(reader, 1), "d");
    assert.equal(reader.seek(-4, "current"), 0);
    assert.equal(readText(reader), "abCdef");
    assert.equal(file.seek(2 ** 33, "end"), 2 ** 33 + 6);
    assert.equal(readText(file), "");
    assert.equal(file.sync(), undefined);
    file.close();
  });

  it("follows its writes to the end when appending", () => {
    const file = holding("ab", "a+");
    writeText(file, "c");
    assert.equal(file.seek(0, "current"), 3);
    file.seek(0);
    assert.equal(readText(file), "abc");
    file.close();
  });

  it("does not guess the position of a descriptor that it was given", () => {
    writeFileSync(path, "abc");
    const file = new FileStream(openSync(path, "r"));
    assert.equal(readText(file, 1), "a");
    assert.equal(file.seek(0, "current").kind, "Unsupported");
    assert.equal(file.seek(-1, "end"), 2);
    assert.equal(readText(file), "c");
    assert.equal(file.isTerminal, false);
    file.close();
  });

  it("returns the system's errors by kind, with its message", () => {
    assert.match(openFile(join(folder, "missing")).message, /no such file.*missing/);
    assert.equal(openFile(join(folder, "missing")).kind, "NotFound");
    const readOnly = holding("");
    assert.equal(openFile(path, "wx").kind, "AlreadyExists");
    assert.equal(writeText(readOnly, "a").kind, "NotConnected");
    readOnly.close();
    assert.throws(() => openFile(path, "sideways"), /flags/);
  });

  it("never touches its descriptor's next owner once closed", () => {
    const first = holding("abc");
    first.close();
    const second = unwrap(openFile(path));
    assert.equal(first.close(), undefined);
    for (const result of [readText(first), writeText(first, "a"), first.seek(0), first.sync()])
      assert.equal(result.message, "the file is closed");
    assert.equal(readText(second), "abc");
    second.close();
  });

  describe("on a terminal that does not block", () => {
    const pair = useTerminalPair();

    it("says that it is one, gives WouldBlock both ways, and cannot seek", async () => {
      const flags = constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY;
      const [a, b] = [pair.a, pair.b].map((name) => unwrap(openFile(name, flags)));
      assert.equal(a.isTerminal, true);
      assert.equal(readText(b), WouldBlock);
      assert.equal(a.seek(0).kind, "Unsupported");
      writeText(a, "x");
      await until(() => readText(b) === "x");
      await until(() => a.write(new Uint8Array(65536)) === WouldBlock);
      a.close();
      b.close();
    });
  });
});
