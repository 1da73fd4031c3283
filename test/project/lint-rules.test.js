import { ESLint } from "eslint";
import assert from "node:assert/strict";
import { root } from "../../tools/files.js";

const eslint = new ESLint({ cwd: root });

/** The rules that object to `code`, if it stood in the place of an existing file. */
async function objections(code, filePath = "src/uart/uart.ts") {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return [...new Set(messages.map(({ ruleId, message }) => ruleId ?? message))];
}

const inMethod = (body) =>
  `export class A { run(text: string, buf: Uint8Array): unknown { if (text === undefined || !buf) return 0; ${body} } }`;

describe("the lint rules", () => {
  it("let imports point down only", async () => {
    assert.deepEqual(await objections('export * from "../io/errors/error.js";'), []);
    for (const source of [
      "../console/index.js",
      "../flash/index.js",
      "../../targets/sim/index.js",
      "node:fs",
      "embedded:io/serial",
    ])
      assert.deepEqual(await objections(`export * from "${source}";`), ["steadyio/layers"], source);
  });

  it("find what allocates on XS, outside constructors", async () => {
    const allocating = [
      "{}",
      "[]",
      "new A()",
      "() => 0",
      "text.length",
      "text + 1",
      "`${buf[0]}`",
      "buf.subarray(1)",
      "Math.max(...buf)",
    ];
    for (const expression of allocating)
      assert.deepEqual(
        await objections(inMethod(`return ${expression};`)),
        ["steadyio/no-allocation"],
        expression,
      );
    assert.deepEqual(await objections(inMethod('throw new Error("bad " + text);')), []);
    assert.deepEqual(await objections("export class A { a: object; constructor() { this.a = {}; } }"), []);
  });

  it("find what Espruino gets wrong", async () => {
    for (const expression of [
      "2 ** buf[0]",
      "Math.pow(2, buf[0])",
      "Math.imul(1, 2)",
      "Symbol.iterator",
      "buf.copyWithin(0, 1)",
    ])
      assert.match(
        (await objections(inMethod(`return ${expression};`))).join(),
        /^no-restricted-/,
        expression,
      );
  });
});
