import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assertNoAllocation, measure } from "../../devtools/measure/index.js";
import { root } from "../../tools/files.js";
import { hostUnavailable, xsnapFolder } from "../../tools/xs/build-host.js";
import { skipBecause } from "../support/skip.js";

const ACTIONS = join(root, "test/devtools/fixtures/actions.ts");

function fileOf(code) {
  const file = join(root, "build/measured.js");
  writeFileSync(file, code);
  return file;
}

const command = (args, env) =>
  spawnSync(process.execPath, ["--import", "tsx", "cli/main.ts", "measure", ...args], {
    cwd: root,
    encoding: "utf8",
    env: { ...process.env, ...env },
  });

describe("steadyio measure", () => {
  before(function () {
    if (hostUnavailable()) skipBecause(this, hostUnavailable(), { installable: true });
    xsnapFolder();
    mkdirSync((process.env.XDG_CACHE_HOME = join(root, "build/xs/cache")), { recursive: true });
  });

  it("counts each action as a preloaded module runs it, and exits with 1 if any allocates", () => {
    const { status, stdout, stderr } = command([ACTIONS, "--json"]);
    assert.deepEqual([status, stderr], [1, "set up\n"]);
    assert.deepEqual(JSON.parse(stdout), [
      { action: "receive", slots: 0, chunkBytes: 0 },
      { action: "compose", slots: 0, chunkBytes: 0 },
      { action: "literal", slots: 0, chunkBytes: 24 },
      { action: "object", slots: 2, chunkBytes: 0 },
      { action: "secondRun", slots: 1, chunkBytes: 0 },
    ]);
  });

  it("prints a table, and exits with 0, if none does", () => {
    const { status, stdout } = command([fileOf("export default () => ({ 'add\\x1b': () => 1 + 1 });")]);
    assert.equal(status, 0);
    assert.match(stdout, /^ +slots +chunk bytes +action\n +0 +0 +add\\\w+\n$/);
  });

  it("finds no cost in a literal once it is bundled", async () => {
    const file = fileOf("export default () => ({ kind: () => typeof globalThis === 'object' });");
    await assert.rejects(assertNoAllocation(file), { message: "kind allocates 0 slots and 24 chunk bytes" });
    await assertNoAllocation(file, { bundled: true });
  });

  for (const [what, code, message, options] of [
    ["has no default export", "export const a = 1;", /default export must be a function that returns/],
    ["returns a promise", "export default async () => ({ a() {} });", /and no promise/],
    ["throws", "export default () => ({ a() { throw new Error('my fault'); } });", /Error: my fault/],
    [
      "never ends",
      "export default () => ({ a() { for (;;); } });",
      /did not end within 300 ms/,
      { timeoutMs: 300 },
    ],
    ["needs a board", "\nimport 'embedded:io/serial';", /measured.js:2: embedded:io\/serial is not there/],
    [
      "writes to a preloaded buffer",
      "const b = new Uint8Array(1); export default () => ({ a: () => b.fill(1) });",
      /read-only/,
    ],
  ])
    it(`says so if the file ${what}`, () => assert.rejects(measure(fileOf(code), options), message));

  it("says that a compiler is missing", () => {
    const { status, stderr } = command([ACTIONS], { CC: "no-such-cc" });
    assert.equal(status, 1);
    assert.match(stderr, /^steadyio: measuring needs gcc or clang, but no C compiler \(no-such-cc\)/);
  });
});
