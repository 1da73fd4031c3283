import assert from "node:assert/strict";
import { join } from "node:path";
import { findFiles, root } from "../../tools/files.js";
import { typeErrors } from "../support/compile.js";

describe("the types", () => {
  it("accept each right use, and refuse each line marked as wrong", () => {
    const files = findFiles("test/types", /\.ts$/).map((file) => join(root, file));
    assert.ok(files.length > 0);
    assert.equal(typeErrors(files), "");
  });
});
