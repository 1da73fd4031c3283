import { ESLint } from "eslint";
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript-eslint";
import steadyio from "../../devtools/eslint/index.js";
import { root } from "../../tools/files.js";

const FOLDER = join(root, "build/linted");

/** A statement in a handler, and a word of the advice that it gets. */
const ALLOCATING = [
  ["use({})", "set its fields"],
  ["use([])", "typed array"],
  ["use(new Uint8Array(1))", "reuse it"],
  ["use(() => 0)", "outside this one"],
  ["for (const byte of buf) use(byte)", "Count an index"],
  ["const [first] = buf; use(first)", "list[0]"],
  ["use(...buf)", "Name each argument"],
  ["use(`${buf[0]}`)", "writeInteger"],
  ["use(text + buf[0])", "writeInteger"],
  ["use(String(buf[0]))", "writeInteger"],
  ["use(buf[0].toFixed(1))", "writeFixed"],
  ["use(text.length)", "textLength"],
  ["use(/a/)", "Compare bytes"],
  ["use(buf.subarray(1))", "(buf, offset, length)"],
  ["use(buf.map(Math.abs))", "Loop over"],
  ["use(make())", "at start-up"],
];
const FINE = [
  "use(own.slice(1))",
  'throw new Error("bad " + text)',
  'use(buf[0] + 1, "ms" as "ms")',
  "buf.fill(0)",
];
const PROLOGUE = [
  "declare function use(...values: unknown[]): void; declare const own: { slice(n: number): number };",
  "/** @allocates */ const make = (): object => ({});",
  "export class A { a: object; constructor() { this.a = {}; } }",
  "export default function (): object { return { run(): void { use(1); } }; }",
];

async function messagesOf(name, lines, config) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, "tsconfig.json"), '{ "compilerOptions": { "lib": ["es2022"], "types": [] } }');
  writeFileSync(join(FOLDER, name), lines.join("\n"));
  const typed = {
    files: ["*.ts"],
    languageOptions: { parser: ts.parser, parserOptions: { project: true, tsconfigRootDir: FOLDER } },
  };
  const [{ messages }] = await new ESLint({
    cwd: FOLDER,
    overrideConfigFile: true,
    overrideConfig: [typed, config],
  }).lintFiles(name);
  return messages;
}

describe("steadyio/eslint", () => {
  it("finds what allocates outside start-up code, and says what to write instead", async () => {
    const bodies = [...ALLOCATING.map(([code]) => code), ...FINE];
    const handlers = bodies.map(
      (body, index) => `export function f${index}(text: string, buf: Uint8Array): void { ${body} }`,
    );
    const messages = await messagesOf("app.ts", [...handlers, ...PROLOGUE], steadyio.configs.recommended);
    assert.deepEqual(
      messages.map(({ line }) => bodies[line - 1]),
      ALLOCATING.map(([code]) => code),
    );
    ALLOCATING.forEach(([code, word], index) => assert.ok(messages[index].message.includes(word), code));
  });

  it("finds string literals in a preloaded module, with no type information", async () => {
    const lines = [
      'const UNIT = "ms";',
      "export const unit = () => UNIT;",
      'export const isText = (v) => typeof v === "string";',
    ];
    assert.deepEqual(await messagesOf("app.js", lines, steadyio.configs.recommended), []);
    const messages = await messagesOf("app.js", lines, steadyio.configs.preloaded);
    assert.deepEqual(
      messages.map(({ line, messageId }) => [line, messageId]),
      [[3, "literal"]],
    );
  });
});
