import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { buildHost, hostUnavailable } from "../../tools/xs/build-host.js";
import { xsCommand } from "../../tools/xs/script.js";
import { skipBecause } from "./skip.js";

/** Builds the XS test host before the enclosing mocha suite, or skips the suite. */
export function needsXsHost(options) {
  before(async function () {
    this.timeout(600000);
    const reason = hostUnavailable();
    if (reason) skipBecause(this, reason, { installable: true });
    await buildHost(options);
  });
}

/** Runs a file of tests on XS as the running mocha test. */
export async function passOnXs(context, file, options, scriptArguments = []) {
  const { command, args } = await xsCommand(["test/xs/prelude.js", file], options);
  const { status, stdout, stderr } = spawnSync(command, [...args, ...scriptArguments], {
    encoding: "utf8",
    timeout: 120000,
  });
  // A promise that never settles ends the script early, with no tally.
  const tally = /^([1-9]\d*) passed, 0 failed$/m.exec(stdout);
  assert.ok(status === 0 && tally, stdout + stderr || `the host ended with status ${status} and no tally`);
  context.test.title += ` (${tally[1]} tests)`;
}
