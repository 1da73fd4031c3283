import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { findFiles } from "../../tools/files.js";
import { xsCommand } from "../../tools/xs/script.js";
import { needsXsHost } from "../support/xs.js";

for (const kernels of ["c", "portable"])
  describe(`XS with the ${kernels} kernels`, () => {
    needsXsHost();
    for (const file of findFiles("test", /\.(portable|alloc|xs)\.js$/))
      it(file, async function () {
        const { command, args } = await xsCommand(["test/xs/prelude.js", file], { kernels });
        const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", timeout: 120000 });
        // A promise that never settles ends the script early, with no tally.
        const tally = /^([1-9]\d*) passed, 0 failed$/m.exec(stdout);
        assert.ok(
          status === 0 && tally,
          stdout + stderr || `the host ended with status ${status} and no tally`,
        );
        this.test.title += ` (${tally[1]} tests)`;
      });
  });
