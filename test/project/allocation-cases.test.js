// The allocation suites prove only what their cases call. This fails if they leave out a synchronous export.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { root } from "../../tools/files.js";
import { synchronousExports } from "../support/exports.js";

describe("the allocation cases", () => {
  it("call every synchronous export of the device's entry points", () => {
    const wanted = synchronousExports();
    const control = ["src/index.ts", "defineError"];
    assert.ok(wanted.length > 200);
    const missed = execFileSync(process.execPath, ["--import", "tsx", "test/project/uncalled.js"], {
      cwd: root,
      input: JSON.stringify([...wanted, control]),
      encoding: "utf8",
    });
    assert.deepEqual(JSON.parse(missed), ["defineError"]);
  });
});
