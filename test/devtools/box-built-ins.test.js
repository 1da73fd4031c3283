import assert from "node:assert/strict";
import { boxBuiltIns } from "../../devtools/xs/box-built-ins.js";

describe("boxBuiltIns", () => {
  it("wraps a string method once, however it is named", () => {
    assert.equal(
      boxBuiltIns(`const a ="".charCodeAt; () =>String.prototype.charCodeAt.call(b, 0);`),
      `const $boxed_charCodeAt = Object("".charCodeAt);\n` +
        "const a = $boxed_charCodeAt; () => $boxed_charCodeAt.call(b, 0);",
    );
  });

  it("leaves alone a method that is called on the spot, and the program's own", () => {
    const code = `"".concat(a); "".length; Reader.prototype.next.call(b);`;
    assert.equal(boxBuiltIns(code), code);
  });
});
