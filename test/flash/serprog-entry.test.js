import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../tools/files.js";
import { spiOperation } from "./serprog-rig.js";

describe("the serprog example's Node entry", () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "steadyio-serprog-"))));
  after(() => rmSync(folder, { recursive: true }));

  const run = (image, input) =>
    spawnSync(process.execPath, ["--import", "tsx", "examples/serprog/node.ts", image], {
      cwd: root,
      input: Uint8Array.from(input),
      timeout: 50000,
    });

  it("makes a new image, and saves it when its input ends", () => {
    const image = join(folder, "new");
    const { status, stdout } = run(image, [
      ...spiOperation([0x06], 0),
      ...spiOperation([0x02, 0, 0, 1, 0x42], 0),
    ]);
    assert.deepEqual([status, ...stdout], [0, 0x06, 0x06]);
    assert.ok(readFileSync(image).equals(Buffer.alloc(0x100000, 0xff).fill(0x42, 1, 2)));
  });

  it("refuses, in one line, a file that is no image, and leaves it alone", () => {
    const image = join(folder, "notes");
    writeFileSync(image, "notes");
    const { status, stderr } = run(image, []);
    assert.equal(status, 1);
    assert.match(String(stderr), /^serprog: cannot use .*size.*\n$/);
    assert.equal(readFileSync(image, "utf8"), "notes");
  });
});
