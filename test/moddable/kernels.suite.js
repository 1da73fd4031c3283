// The C kernels against the SDK's own headers, for a 32-bit machine as every board is.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { findFiles } from "../../tools/files.js";
import { compileFor32Bits, link } from "../../tools/moddable/sdk.js";
import { skipBecause } from "../support/skip.js";
import { library, needsSdk, OUTPUT, PACKAGE, writeApp } from "./apps.js";

const STRICT = "-std=c99 -pedantic -Wall -Wextra -Wcast-align=strict -Wshadow -Werror".split(" ");

/** The block for text to a user's sink, and the table of the scanners that an app has used. */
const RAM_LIMITS = { "steadyio-block.c": 400, "steadyio-reader.c": 32 };

describe("the C kernels", () => {
  let generated;
  needsSdk();

  before(function () {
    if (spawnSync("cc", ["-m32", "-fsyntax-only", "-xc", "-"], { input: "#include <errno.h>" }).status !== 0)
      skipBecause(this, "cc cannot compile for 32 bits", { installable: true });
    const app = writeApp("kernels", {
      "manifest.json": { include: ["$(MODDABLE)/examples/manifest_base.json", library("core")] },
    });
    generated = link(join(app, "manifest.json"), "x-cli-lin", OUTPUT).folder;
  });

  for (const file of findFiles("kernels/native", /\.c$/))
    it(`${file} is in the core's build, is warning-free C99 for 32 bits, and keeps to its RAM`, () => {
      assert.ok(readFileSync(join(generated, "makefile"), "utf8").includes(join(PACKAGE, file)));
      const { romBytes, ramBytes } = compileFor32Bits(join(PACKAGE, file), generated, STRICT);
      assert.ok(romBytes > 0);
      assert.ok(ramBytes <= (RAM_LIMITS[basename(file)] ?? 0), `${ramBytes} bytes of RAM`);
    });
});
