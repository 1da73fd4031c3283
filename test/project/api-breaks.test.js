import assert from "node:assert/strict";
import { brokenDeclarations } from "../../tools/api/declaration-breaks.js";
import { brokenUsages } from "../../tools/api/usage-breaks.js";

/** A declaration named X before and after, and whether the change is a break. */
const CHANGES = [
  ["function X(a: number): void;", "function X(a: number | string, b?: string): void;", false],
  ["function X(a: number): void;", "function X(a: number, b: string): void;", true],
  ["function X(): number;", "function X(): number | undefined;", true],
  ["class X { f(a: X): this; }", "class X { f(a: X): this; g(): void; }", false],
  ["class X { f(a: number | string): void; }", "class X { f(a: number): void; }", true],
  ["class X { f(): void; }", "class X { g(): void; }", true],
  ["class X { a: number; }", "class X { readonly a: number; }", true],
  ["class X<T> { constructor(a: T); }", "class X<T> { constructor(a: T, b?: number); }", false],
  ["class X { constructor(a?: number); }", "class X { constructor(a: number); }", true],
  ["interface X { a: number; }", "interface X { a?: number | string; b?(): void; }", false],
  ["interface X { a: number; }", "interface X { a: number; b(): void; }", true],
  ["interface X { a: number; b?: number; }", "interface X { a: number; }", true],
  ["type X = 1 | 2;", "type X = 1 | 2 | 3;", false],
  ["type X = 1 | 2;", "type X = 1;", true],
  ["const X: number;", "const X: string;", true],
];

const reportOf = (side, names) =>
  CHANGES.map((change, index) => change[side].replace(/\bX\b/g, `X${index}`)).join("\n") +
  `\ndeclare namespace steadyio { export { ${names} } }`;

describe("the API check", () => {
  it("tells a break in a declaration from an addition", () => {
    const breaks = brokenDeclarations(reportOf(0, "X0, X1"), reportOf(1, "X0, X2"), []);
    assert.equal(breaks.shift(), "steadyio.X1 is gone");
    const broken = new Set(breaks.map((line) => CHANGES[/X(\d+)/.exec(line)[1]]));
    assert.deepEqual(
      [...broken],
      CHANGES.filter(([, , isBreak]) => isBreak),
    );
  });

  it("does so for commands, files and Espruino's modules", () => {
    const accepted = "steadyio a <file> [--json] [-b, --baud <rate>]\nmanifests/a.json\nrequire m [One]\n";
    const added =
      "steadyio a <path> [more] [-j, --json] [-b, --baud <n>] [--new]\nsteadyio b\nmanifests/a.json\nrequire m [One] [Two]\n";
    assert.deepEqual(brokenUsages(accepted, added), []);
    assert.deepEqual(
      brokenUsages(accepted, "steadyio a <file> [--json] [--baud <rate>] --to <x>\nrequire m [Two]\n"),
      [
        "steadyio a has lost [-b, --baud <rate>]",
        "steadyio a now needs --to <x>",
        "manifests/a.json is gone",
        "require m has lost [One]",
      ],
    );
  });
});
