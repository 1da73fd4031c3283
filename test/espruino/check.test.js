import assert from "node:assert/strict";
import { findProblems } from "../../cli/bundle/check.js";
import { lower } from "../../cli/bundle/lower.js";

/** Code, a word of its problem, and whether lowering mends it. */
const CASES = [
  ["function f(a = 1) {}", "default", true],
  ["function f(...a) {}", "rest", true],
  ["f(...a)", "spread", true],
  ["var { a } = b", "destructuring", true],
  ["var [a] = b", "destructuring", true],
  ["a?.b", "?.", true],
  ["a ??= 1", "??=", true],
  ["a = b ** 2", "**", true],
  ["a = { [b]: 1 }", "computed", true],
  ["class A { b = [] }", "field", true],
  ["for (let i = 0; ; ) f(() => i)", "let", true],
  ["class A extends B { f() { super.f() } }", "super", true],
  ["a = class extends b.c {}", "extends", true],
  ["var a = b.c = class D { e() { return D } }", "own name", true],
  ["function f() {for (;;) if (a) return}", "bare return", true],
  ["f(); function f() {}", "hoisting", true],
  ["a = 1; var a", "hoisting", true],
  ["if (a) { var b = 1 } f(b)", "hoisting", true],
  ["function f() { return () => this }", "arrow", true],
  ['a = "\\u{1F600}"', "escape", true],
  ["class A { #b }", "#private"],
  ["async function f() {}", "async"],
  ["function* f() {}", "generator"],
  ["a: for (;;) break a", "label"],
  ["switch (a) { default: b(); case 1: }", "after default"],
  ["class A extends Error {}", "Error"],
  ["class A { delete() {} }", "reserved"],
  ["new Uint8Array(a, 1, 0)", "not empty"],
  ["a = /b?/", "pattern"],
  ["a = /(b|c)/", "pattern"],
  ["a = /\\bb/", "pattern"],
  ["a = /b/m", "flag"],
];

describe("the static check for Espruino", () => {
  for (const [code, word, mended] of CASES)
    it(`${mended ? "finds, and lowering mends," : "finds, also after lowering,"} ${code}`, () => {
      const names = (source) => findProblems(source).map((problem) => problem.split(", at `")[0]);
      assert.ok(names(code).join().includes(word), names(code).join());
      if (mended) assert.deepEqual(names(lower(code)), []);
      else assert.ok(names(lower(code)).join().includes(word));
    });

  it("passes what Espruino runs", () => {
    const code = `function f() { return later } var later = a ?? /[?|]\\?|b/, Map = 1;
      class A extends B { get c() { return typeof Symbol === "undefined" ? Map : Symbol } }`;
    assert.deepEqual(findProblems(code), []);
  });
});
