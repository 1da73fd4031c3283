// The Moddable target on XS, over stand-ins for the ESP32's I/O classes.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { findFiles } from "../../tools/files.js";
import { xsCommand } from "../../tools/xs/script.js";
import { needsXsHost } from "../support/xs.js";
import { loggerCases } from "../targets/moddable/logger-cases.js";
import { standIns } from "./stand-ins/aliases.js";

/** Runs a script's command to its end, and returns what it printed. */
function outputOf({ command, args }, ...more) {
  const { status, stdout, stderr } = spawnSync(command, [...args, ...more], {
    encoding: "utf8",
    timeout: 30000,
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

for (const kernels of ["c", "portable"])
  describe(`steadyio/moddable with the ${kernels} kernels`, () => {
    needsXsHost();
    for (const file of findFiles("test/targets/moddable", /\.esp32\.js$/))
      it(file, async function () {
        const output = outputOf(
          await xsCommand(["test/xs/prelude.js", file], { kernels, aliases: standIns }),
        );
        const tally = /^([1-9]\d*) passed, 0 failed$/m.exec(output);
        assert.ok(tally, output);
        this.test.title += ` (${tally[1]} tests)`;
      });
  });

describe("the data logger through steadyio/moddable, preloaded, in a nodemcu's heap", () => {
  let script;
  needsXsHost();
  before(async () => {
    script = await xsCommand(["test/xs/moddable-logger.js"], { aliases: standIns, nodemcu: true });
  });
  loggerCases((...args) => outputOf(script, ...args));
});
