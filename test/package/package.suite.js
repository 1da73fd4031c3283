// What a user gets from `npm pack`, and from a git URL.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../tools/files.js";
import { gitUrl, run, scratch, tarball, tool } from "./install.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const SPECIFIERS = Object.keys(manifest.exports)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => `steadyio${subpath.slice(1)}`);
/** These load only on their own engine. */
const ON_BOARDS = ["steadyio/moddable", "steadyio/interrupt-uart", "steadyio/espruino"];

describe("the tarball", () => {
  it("passes publint", () => void run(scratch, tool("publint"), "--strict", tarball()));
  it("has the right types for each entry point", () =>
    void run(scratch, tool("attw"), "--profile", "esm-only", tarball()));
});

for (const [name, source] of Object.entries({ tarball, git: gitUrl }))
  describe(`installed from ${name}`, () => {
    const app = join(scratch, `app-${name}`);
    const cli = (...args) =>
      spawnSync("npx", ["--no", "--", "steadyio", ...args], { cwd: app, encoding: "utf8" });

    let origin;

    before(() => {
      mkdirSync(app);
      writeFileSync(join(app, "package.json"), '{ "type": "module" }');
      origin = source();
      run(app, "npm", "install", "--prefer-offline", origin);
    });

    it("resolves every entry point, and loads with no optional peer", () => {
      assert.ok(!existsSync(join(app, "node_modules/serialport")));
      const checks = SPECIFIERS.map((specifier) =>
        ON_BOARDS.includes(specifier)
          ? `fs.accessSync(new URL(import.meta.resolve("${specifier}")));`
          : `assert.ok(Object.keys(await import("${specifier}")).length);`,
      );
      writeFileSync(
        join(app, "load.js"),
        ['import assert from "node:assert";', 'import fs from "node:fs";', ...checks].join("\n"),
      );
      run(app, process.execPath, "load.js");
    });

    it("has declarations that compile, and that refuse an unchecked result", () => {
      const imports = SPECIFIERS.filter((specifier) => specifier !== "steadyio/espruino").map(
        (specifier, index) => `export * as entry${index} from "${specifier}";`,
      );
      const use =
        'import { RingBuffer } from "steadyio";\n// @ts-expect-error\nexport const n: number = new RingBuffer(1).read(new Uint8Array(1));';
      writeFileSync(join(app, "types.ts"), [...imports, use].join("\n"));
      const types = ["--typeRoots", join(root, "node_modules/@types"), "--types", "node"];
      run(
        app,
        tool("tsc"),
        "--noEmit",
        "--strict",
        "--module",
        "nodenext",
        "--lib",
        "es2022",
        ...types,
        "types.ts",
      );
    });

    it("runs the demo as npm start does", () => {
      const { status, stdout } = cli("demo", "--json");
      assert.equal(status, 0);
      assert.equal(stdout, run(root, "npm", "start", "--silent", "--", "--json"));
    });

    it("says what measuring needs", () => {
      writeFileSync(join(app, "actions.js"), "export default () => ({ nothing() {} });");
      const { status, stderr } = cli("measure", "actions.js");
      assert.equal(status, 1);
      assert.match(stderr, /^steadyio: measuring needs XS's sources: npm install .*@agoric\/xsnap/);
    });

    it("tells its version and its commands", () => {
      assert.equal(cli("--version").stdout.trim(), manifest.version);
      assert.match(cli("--help").stdout, /demo[^]*init[^]*selftest/);
    });

    for (const target of ["moddable", "espruino"])
      it(`writes a ${target} project once, and never over a file`, () => {
        assert.equal(cli("init", target, "--target", target).status, 0);
        const project = JSON.parse(readFileSync(join(app, target, "package.json"), "utf8"));
        assert.equal(project.dependencies.steadyio, name === "git" ? origin : `file:${origin}`);
        rmSync(join(app, target, ".gitignore"));
        writeFileSync(join(app, target, "package.json"), "mine");
        const again = cli("init", target, "--target", target);
        assert.equal(again.status, 1);
        assert.match(again.stderr, /^steadyio: .*package\.json.*nothing was written\n$/);
        assert.equal(readFileSync(join(app, target, "package.json"), "utf8"), "mine");
        assert.ok(!existsSync(join(app, target, ".gitignore")));
      });
  });
