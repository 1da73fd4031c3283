// The UART driver's core against a modelled UART: test/uart/core.c.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hostUnavailable } from "../../tools/xs/build-host.js";
import { root } from "../../tools/files.js";
import { skipBecause } from "../support/skip.js";

const DRIVER = "targets/moddable/uart";
const SOURCES = [
  "test/uart/core.c",
  "test/xs/host/uart-model.c",
  `${DRIVER}/steadyio-uart-receive.c`,
  `${DRIVER}/steadyio-uart-transmit.c`,
];
const FLAGS = ["-O1", "-g", "-fno-sanitize-recover=all", `-I${DRIVER}`, "-Itest/xs/host", "-pthread"];

describe("the UART driver's core gives every byte, gap, error and pause its place", () => {
  let folder;
  before(function () {
    if (hostUnavailable()) skipBecause(this, hostUnavailable(), { installable: true });
    folder = mkdtempSync(join(tmpdir(), "steadyio-core-"));
  });
  after(() => folder && rmSync(folder, { recursive: true }));

  for (const [sanitizer, runsInTurns, runsInThreads] of [
    ["address,undefined", 200, 4],
    ["thread", 0, 10],
  ])
    it(`under -fsanitize=${sanitizer}`, () => {
      const program = join(folder, sanitizer);
      const options = { cwd: root, encoding: "utf8", timeout: 120000 };
      execFileSync(
        process.env.CC || "cc",
        [...FLAGS, `-fsanitize=${sanitizer}`, ...SOURCES, "-o", program],
        options,
      );
      const output = execFileSync(program, [`${runsInTurns}`, `${runsInThreads}`], options);
      assert.match(output, /^[1-9]\d* gaps, [1-9]\d* errors, [1-9]\d* pauses$/m);
    });
});
