import assert from "node:assert/strict";
import { hoistStrings } from "../../devtools/xs/hoist-strings.js";

describe("hoistStrings", () => {
  it("moves each text of a function into one constant", () => {
    assert.equal(
      hoistStrings(`function f(n, unit = 'ms') { return typeof n === "number" ? "ms" : \`none\`; }`),
      `const $text0 = "ms";\nconst $text1 = "number";\nconst $text2 = "none";\n` +
        "function f(n, unit = $text0) { return typeof n === $text1 ? $text0 : $text2; }",
    );
  });

  it("reaches a callback that a constructor makes", () => {
    assert.match(hoistStrings(`class A { constructor() { this.f = () => "x"; } }`), /=> \$text0;/);
  });

  it("leaves alone what runs once, what throws, and what the compiler reads", () => {
    const code = `import a from "a"; const b = "b";
      class C { constructor() { this.d = "d"; } e() { "use strict"; throw new Error("e"); } }
      /** Makes one. @allocates */ export function make() { return "m"; }
      function f() { return [native("f").call(this), { "g": 1 }, a\`h\`]; }`;
    assert.equal(hoistStrings(code), code);
  });

  it("keeps the meaning of tight code, odd texts and clashing names", () => {
    const code = String.raw`(($text0) => { switch ($text0) { case"\u2028'é😀": return"x"in{ x: 1 }; } })("\u2028'é😀")`;
    assert.notEqual(hoistStrings(code), code);
    assert.equal((0, eval)(hoistStrings(code)), true);
  });
});
