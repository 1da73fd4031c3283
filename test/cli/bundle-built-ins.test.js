import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { runInNewContext } from "node:vm";
import { bundleApp } from "../../cli/bundle/app.js";
import { reviewFiles } from "../../cli/bundle/built-ins/index.js";
import { findFiles, root } from "../../tools/files.js";

const FOLDER = join(root, "build/bundled");

function bundleFiles(files) {
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, lines] of Object.entries(files)) writeFileSync(join(FOLDER, name), lines.join("\n"));
  return bundleApp(join(FOLDER, Object.keys(files)[0]), { minify: false });
}

const refusalsOf = (files) =>
  bundleFiles(files).then(assert.fail, ({ lines }) => lines.map((line) => line.replace(/^.*bundled\//, "")));

describe("bundling for Espruino", () => {
  it("refuses each built-in that it lacks, with the file, the line and what to write", async () => {
    const refusals = await refusalsOf({
      "app.ts": [
        'import { last } from "./plain.js";',
        "print(new Map([[1, last]]));",
        "print(new Uint8Array(2)",
        "  .copyWithin(0, 1));",
        "const { fround } = Math; print(fround);",
        "print(new TextEncoder(), JSON.parse('1', print));",
      ],
      "plain.js": ["export function last(list) {", "  return list.findLast(print);", "}"],
    });
    assert.deepEqual(refusals, [
      "plain.js:2: Espruino lacks Array.prototype.findLast. Use a loop over the indices",
      "app.ts:2: Espruino lacks Map. Use an object with string keys, or an array of pairs",
      "app.ts:4: Espruino lacks TypedArray.prototype.copyWithin. Use `set(subarray(start, end), target)`",
      "app.ts:5: Espruino lacks Math.fround. Use `new Float32Array([x])[0]`",
      "app.ts:6: Espruino lacks TextEncoder. Use steadyio's `writeText`, or `E.toUint8Array`",
      "app.ts:6: Espruino ignores the second argument of JSON.parse. Change the value yourself",
    ]);
  });

  it("names the line of syntax that it cannot lower", async () => {
    assert.deepEqual(await refusalsOf({ "syntax.ts": ["print(...[1]);", "print(async () => 1);"] }), [
      "syntax.ts:2: Espruino does not support an async function (use `then`)",
    ]);
  });

  it("leaves alone the app's own members, the board's globals, unused code and a global that is tested for", async () => {
    const code = await bundleFiles({
      "own.ts": [
        "class Table { at(n: number) { return n + 1; } entries() { return 7; } }",
        "export const untyped: any = new Table(), Set = 3;",
        "function unused() { return new WeakRef(Table); }",
        'print(new Table().at(1), untyped.at(2), untyped.entries(), Set, Bangle.size, typeof Symbol === "undefined" || !!Symbol);',
        "print(Uint8Array.of(1, 2)\n.slice(1).at(-1), 2 ** 15, untyped.missing?.at(0));",
      ],
    });
    const printed = [];
    runInNewContext(code, { print: (...values) => printed.push(...values), Bangle: { size: 9 } });
    assert.deepEqual(printed, [2, 3, 7, 3, 9, true, 2, 32768, undefined]);
    assert.doesNotMatch(code, /Uint8Array\.of|Math\.pow\(2/);
  });

  it("finds nothing missing in the library's own code, which gets no stand-ins", () => {
    const folders = ["src", "kernels/espruino", "targets/espruino", "targets/sim"];
    const files = folders
      .flatMap((folder) => findFiles(folder, /(?<!\.d)\.ts$/))
      .map((file) => join(root, file));
    const missing = /\$(at|of|from|trim\w+|is\w+|imul|trunc|hypot|log\d+|[A-Z_]{2,})\b/;
    const found = [
      ...reviewFiles(files, { paths: { "#kernels": [join(root, "kernels/espruino/index.ts")] } }),
    ].flatMap(([file, { refusals, edits }]) =>
      [
        ...refusals.map(({ reason }) => reason),
        ...edits.map(({ text }) => text).filter((text) => missing.test(text)),
      ].map((what) => `${relative(root, file)}: ${what}`),
    );
    assert.deepEqual(found, []);
  });
});
