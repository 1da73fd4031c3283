// Needs `npm run build`, but no interpreter.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findProblems } from "../../cli/bundle/check.js";
import { examplePath, shippedModules } from "../../tools/espruino/dist.js";
import { findFiles, root } from "../../tools/files.js";
import { deviceExports } from "./shipped.js";

const MAX_STORAGE_NAME = 28;

describe("the shipped Espruino files", () => {
  it("use nothing that Espruino lacks or gets wrong", () => {
    for (const [name, { code }] of Object.entries(shippedModules()))
      assert.deepEqual(findProblems(code), [], name);
    for (const example of findFiles("examples", /^espruino\.ts$/))
      assert.deepEqual(
        findProblems(readFileSync(examplePath(basename(dirname(example))), "utf8")),
        [],
        example,
      );
  });

  it("hold each export of the device entry points exactly once", async () => {
    const held = Object.values(shippedModules()).flatMap(({ exports }) => exports);
    assert.deepEqual(held.sort(), await deviceExports());
  });

  it("have names that Storage takes", () => {
    for (const name of Object.keys(shippedModules())) assert.ok(name.length <= MAX_STORAGE_NAME, name);
  });

  it("keep each export of release 0.1.0 in its module", () => {
    const modules = shippedModules();
    for (const line of readFileSync(join(root, "test/espruino/released-modules.txt"), "utf8")
      .trim()
      .split("\n")) {
      const [name, ...exports] = line.split(" ");
      assert.deepEqual(
        exports.filter((key) => !modules[name].exports.includes(key)),
        [],
        name,
      );
    }
  });

  it("are all in the manual", () => {
    const manual = readFileSync(join(root, "docs/espruino.md"), "utf8");
    for (const name of Object.keys(shippedModules())) assert.ok(manual.includes(`| \`${name}\` `), name);
  });
});
