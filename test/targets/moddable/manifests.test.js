import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { findFiles, root } from "../../../tools/files.js";
import { parts } from "../../../tools/moddable/parts.js";

describe("the Moddable manifests", () => {
  it("include each entry point's list of modules", () => {
    for (const { name } of parts) {
      const { include } = JSON.parse(readFileSync(join(root, "manifests", `${name}.json`), "utf8"));
      assert.ok([include].flat().includes(`../dist/moddable/lists/${name}.json`), name);
    }
  });

  it("give mcconfig, which reads no header, each property name in some C file", () => {
    const namesIn = (pattern) =>
      findFiles("kernels", pattern).flatMap(
        (file) => readFileSync(join(root, file), "utf8").match(/xsID_\w+/g) ?? [],
      );
    const known = namesIn(/\.c$/);
    assert.deepEqual(
      namesIn(/\.h$/).filter((name) => !known.includes(name)),
      [],
    );
  });

  it("reach every C file, which the core's manifest finds by its prefix", () => {
    for (const file of findFiles("kernels", /\.c$/))
      assert.equal(file, `kernels/native/steadyio-${basename(file).replace(/^steadyio-/, "")}`);
  });
});
