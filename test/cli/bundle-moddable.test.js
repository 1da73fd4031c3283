import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { bundleForModdable } from "../../cli/bundle/moddable/index.js";
import { root } from "../../tools/files.js";

const APP = join(root, "build/bundled-moddable");
const MAIN = `import Timer from "timer";
  import { InterruptUartPort } from "steadyio/interrupt-uart";
  import { Uart } from "steadyio/uart";
  import { LineReader } from "steadyio/codec";
  import { helper } from "./helper.js";
  export default () => Timer.set(() => helper(new LineReader(new Uart(new InterruptUartPort({ receive: 1 })), { maxLength: 8 }).next(), "text"));`;
const MANIFEST = {
  include: ["$(MODDABLE)/examples/manifest_base.json", "../../manifests/interrupt-uart.json"],
  modules: { "*": ["./main", "./helper", "./other"] },
  config: { path: "./mine" },
  platforms: { "esp32/esp32c3": { config: { pin: 1 } } },
};

async function bundled({ main = MAIN, manifest = MANIFEST, output = "out/app.js", minify = true } = {}) {
  mkdirSync(APP, { recursive: true });
  const files = {
    "main.js": main,
    "helper.js": "export const helper = (a, b) => trace(a, b);",
    "manifest.json": JSON.stringify(manifest),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(APP, name), content);
  const written = await bundleForModdable(
    join(APP, "main.js"),
    join(APP, output),
    join(APP, "manifest.json"),
    minify,
  );
  return Object.fromEntries(
    [...written].map(([path, text]) => [basename(path), path.endsWith("json") ? JSON.parse(text) : text]),
  );
}

describe("bundling for Moddable", () => {
  it("keeps the app's manifest, with the bundle in place of what it holds", async () => {
    const files = await bundled();
    const { include, modules, config, platforms } = files["manifest.json"];
    assert.deepEqual(include, [MANIFEST.include[0], "./steadyio-interrupt-uart.json"]);
    assert.deepEqual([modules.main, modules["steadyio/used"]], ["./app.js", "./app-library.js"]);
    const others = modules["*"]
      .filter((path) => !path.includes("kernels"))
      .map((path) => resolve(APP, "out", path));
    assert.deepEqual(others, [join(APP, "out/app-names"), join(APP, "other")]);
    assert.deepEqual([config, Object.keys(platforms)], [MANIFEST.config, ["esp32/esp32c3"]]);
    assert.match(files["steadyio-interrupt-uart.json"].platforms.esp32.include[0], /esp32\/manifest.json$/);
    assert.match(files["app.js"], /from "timer"/);
  });

  it("leaves out the classes, methods and C that the app cannot reach", async () => {
    const [small, whole] = [await bundled(), await bundled({ minify: false })];
    assert.match(whole["app-library.js"], /\bwriteReady\(/);
    assert.doesNotMatch(small["app-library.js"], /\bwriteReady\(|nmea/i);
    assert.match(small["manifest.json"].modules["*"].join(), /steadyio-reader/);
    assert.doesNotMatch(small["manifest.json"].modules["*"].join(), /steadyio-binary/);
  });

  it("leaves out the driver's C if the app does not use it", async () => {
    const files = await bundled({ main: 'export { isError } from "steadyio";' });
    assert.ok(!files["steadyio-interrupt-uart.json"]);
  });

  it("hoists the app's string literals only if it is preloaded", async () => {
    assert.match((await bundled())["app.js"], /, "text"\)/);
    assert.match(
      (await bundled({ manifest: { ...MANIFEST, preload: "main" } }))["app.js"],
      /^const \S+ = "text";$/m,
    );
  });

  it("refuses to overwrite the app, and what XS cannot run", async () => {
    await assert.rejects(bundled({ output: "app.js" }), /would overwrite .*manifest.json/);
    await assert.rejects(
      bundled({ main: 'export { StreamPort } from "steadyio/node";' }),
      /steadyio\/node does not run on XS/,
    );
  });
});
