import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { xsCommand } from "../../tools/xs/script.js";
import { needsXsHost } from "../support/xs.js";

describe("text to a user's sink from a preloaded module", () => {
  needsXsHost();
  const NOTHING = { slots: 0, chunkBytes: 0 };

  for (const kernels of ["c", "portable"])
    it(`survives nesting, a throw and a collection with the ${kernels} kernels`, async () => {
      const { command, args } = await xsCommand(["test/xs/preloaded-text.js"], { kernels, nodemcu: true });
      const { allocated, ...heard } = JSON.parse(execFileSync(command, args, { encoding: "utf8" }));
      assert.deepEqual(heard, { outer: `1.5${"-".repeat(300)}`, inner: "prefix ".repeat(3), kept: 2 });
      // The portable kernels are for mods, which are never preloaded. Here they have to make their blocks.
      if (kernels === "c") assert.deepEqual(allocated, [NOTHING, NOTHING]);
    });
});
