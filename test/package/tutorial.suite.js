// The Moddable template's scripts, and then the tutorial, in projects that are installed from the tarball.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../tools/files.js";
import { blocks } from "../support/samples.js";
import { run, scratch, shell, tarball } from "./install.js";

const app = join(scratch, "my-app");
const logger = join(app, "logger");
const ZEROES = /^ +slots.*\n( +0 +0 .*\n){2}$/m;

describe("the project that the README makes", () => {
  before(() => {
    tarball();
    shell(app, "npm install");
  });

  it("passes its checks, also with the manual's imports", () => {
    const imports = ["storage/flash", "provider/builtin"].map(
      (name, index) => `export { default as a${index} } from "embedded:${name}";`,
    );
    writeFileSync(join(app, "imports.ts"), imports.join("\n"));
    shell(app, "npm run check; rm imports.ts");
  });

  it("passes its test, and allocates nothing", () => {
    assert.match(shell(app, "npm test"), /2 passing/);
    assert.match(shell(app, "npm run measure"), ZEROES);
  });

  it("bundles, with none of the library that it does not use", () => {
    shell(app, "npm run bundle");
    const { modules, include } = JSON.parse(readFileSync(join(app, "build/manifest.json"), "utf8"));
    for (const path of Object.values(modules)
      .flat()
      .filter((one) => /^\.[^*]*$/.test(one)))
      assert.ok(
        ["", ".c"].some((ending) => existsSync(join(app, "build", path + ending))),
        path,
      );
    assert.doesNotMatch(include.join(), /node_modules\/steadyio/);
    assert.doesNotMatch(readFileSync(join(app, "build/main-library.js"), "utf8"), /nmea|flash/i);
  });
});

describe("the tutorial", () => {
  it("works step by step", () => {
    const printed = [];
    for (const { projectFile, code } of blocks.filter(({ name }) => name.startsWith("docs/tutorial.md")))
      if (projectFile) writeFileSync(join(logger, projectFile), code);
      else printed.push(shell(existsSync(logger) ? logger : app, code));
    assert.match(printed[1], /1 passing/);
    assert.match(printed[2], ZEROES);
    assert.match(printed[4], /2 passing/);
  });

  it("has a hardware test that also passes over the port of its simulated board", async () => {
    run(logger, "ln", "-s", join(root, "node_modules/serialport"), "node_modules/");
    const sim = spawn("node_modules/.bin/steadyio", ["sim", "--board", "test/board.js"], { cwd: logger });
    try {
      const [port] = await once(sim.stdout, "data", { signal: AbortSignal.timeout(30000) });
      const withPort = (command) =>
        run(logger, "env", `STEADYIO_PORT=${String(port).trim()}`, ...command.split(" "));
      assert.match(withPort("npm test"), /2 passing/);
      // The standard board has flash, and this one has none.
      assert.throws(() => withPort("npx steadyio flash id"), /flash/);
    } finally {
      sim.kill();
    }
  });

  it("is right that a literal allocates", () => {
    shell(logger, `sed -i 's/uart, END/uart, "."/' logger.ts`);
    assert.throws(() => shell(logger, "npm run measure"), /^ +0 +[1-9]\d* +dump$/m);
  });
});
