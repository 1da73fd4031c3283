// Whatever the bundler lets through must give on the interpreter what it gives on Node.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleApp } from "../../cli/bundle/app.js";
import { PRESENT, SUPPLIED_METHODS, SUPPLIED_VALUES } from "../../cli/bundle/built-ins/known.js";
import { root } from "../../tools/files.js";
import { espruinoUnavailable, runEspruino, sourceCommand } from "../../tools/espruino/script.js";
import { skipBecause } from "../support/skip.js";
import { builtInCalls, DESCRIBE } from "./built-in-calls.js";

const APP = join(root, "build/built-ins/calls.ts");
const EXAMPLES = {
  Function: "print",
  TypedArray: "new Uint8Array(1)",
  Array: '/a/.exec("a")',
  String: '""',
  Number: "1.5",
  ArrayBuffer: "new ArrayBuffer(1)",
  DataView: "new DataView(new ArrayBuffer(1))",
  RegExp: "/a/",
  Date: "new Date()",
  Error: "(function () { try { missing(); } catch (error) { return error; } })()",
  Promise: "Promise.resolve()",
};

/** Call number `n` stands on line `n + 1`. */
function bundleCalls(calls, minify = false) {
  const lines = calls.map(({ code }, index) => `show(${index}, () => ${code});`);
  const show =
    'function show(index, call) { try { print(index + " " + describe(call())); } catch (e) { print(index + " " + e); } }';
  mkdirSync(join(APP, ".."), { recursive: true });
  writeFileSync(APP, [...lines, show, DESCRIBE].join("\n"));
  return bundleApp(APP, { minify });
}

describe("the bundler's built-ins", () => {
  before(function () {
    const reason = espruinoUnavailable();
    if (reason) skipBecause(this, reason);
  });

  it("that it takes to be present are", () => {
    const checks = [...PRESENT]
      .filter((name) => !/^(undefined|arguments|IArguments|PropertyDescriptor|Function#length)/.test(name))
      .map((name) => [name, name.replace(/(\w+)#/, (_, owner) => `(${EXAMPLES[owner] ?? owner}).`)]);
    const source = checks.map(([name, code]) => `if (typeof ${code} === "undefined") print("${name}");`);
    assert.equal(runEspruino(sourceCommand(source.join("\n"))).trim(), "");
  });

  for (const minify of [false, true])
    it(`give what Node does${minify ? ", minified," : ""} or are refused`, async function () {
      const calls = builtInCalls();
      const { lines } = await bundleCalls(calls).then(assert.fail, (failure) => failure);
      const refused = new Set(lines.map((line) => Number(/:(\d+): /.exec(line)[1]) - 1));
      const allowed = calls.filter((_, index) => !refused.has(index));
      const output = runEspruino(sourceCommand(await bundleCalls(allowed, minify))).split("\n");
      const wrong = allowed.flatMap(({ code, expected }, index) =>
        output[index] === `${index} ${expected}` ? [] : `${code} gives ${output[index]}, not ${expected}`,
      );
      assert.deepEqual(wrong, []);
      const text = allowed.map(({ code }) => code).join();
      for (const name of [...SUPPLIED_METHODS, ...SUPPLIED_VALUES.keys()])
        assert.ok(text.includes(name.replace(/.*[.#]/, "")), `no call tries ${name}`);
      this.test.title += ` (${allowed.length} run, ${refused.size} refused)`;
    });
});
