// Writes the folder of each app that the firmware suites run, and prints a line with its name and manifest.
// usage: tsx test/firmware/apps/list.js FOLDER PLATFORM
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { bundleForModdable } from "../../../cli/bundle/moddable/index.js";
import { root } from "../../../tools/files.js";

const [output, platform] = process.argv.slice(2);
const here = (path) => join(root, "test/firmware/apps", path);
const read = (path) => readFileSync(join(root, path), "utf8");
const PINS = here("pins.json");
const pins = JSON.parse(readFileSync(PINS, "utf8")).platforms[platform].config;

const example = (manifest, config = {}) => ({
  "manifest.json": { include: [join(root, "examples", manifest), PINS], config },
});

function template(uart = {}) {
  const manifest = JSON.parse(read("templates/moddable/manifest.json"));
  Object.assign(manifest.config.uart, uart);
  const sources = ["main.ts", "echo.ts"].map((name) => [name, read(`templates/moddable/${name}`)]);
  return { "manifest.json": manifest, ...Object.fromEntries(sources) };
}

/** The README's first sample, with this board's pins. */
const SAMPLE = /```ts moddable\n(.*?)```/s
  .exec(read("README.md"))[1]
  .replace(/\b(receive|transmit): \d+/g, (_, name) => `${name}: ${pins.device[name]}`);
const { include: INCLUDES, typescript } = template()["manifest.json"];

/** The sample under an app that shows what it exports and traces. */
const readme = () => ({
  "manifest.json": { include: INCLUDES, config: { console: pins.console } },
  "main.ts": read("test/firmware/apps/readme/main.js"),
  "report.js": read("test/firmware/apps/readme/report.js"),
  "sample.ts": SAMPLE,
});

/** An app of one file, which is built to be measured. */
const alone = (source, include) => ({
  "manifest.json": { include, modules: { main: "./main.ts" }, typescript },
  "main.ts": source,
});

/** Does as `steadyio bundle --target moddable`, and returns the manifest that this writes. */
async function bundle(folder) {
  const at = (path) => join(folder, path);
  mkdirSync(at("build"));
  for (const [file, text] of await bundleForModdable(
    at("main.ts"),
    at("build/main.js"),
    at("manifest.json"),
    true,
  ))
    writeFileSync(file, text);
  return at("build/manifest.json");
}

/** One side of bench/firmware. */
const benchmark = (side, manifests) => ({
  "manifest.json": {
    include: [
      "$(MODDABLE)/examples/manifest_base.json",
      "$(MODDABLE)/modules/io/manifest.json",
      ...manifests.map((name) => join(root, "manifests", name)),
      PINS,
    ],
    modules: { main: "./main.ts" },
    preload: "main",
  },
  "main.ts": `export { default } from ${JSON.stringify(join(root, "bench/xs/firmware", side))};`,
});

const FAST_GPS = { gps: { baud: 115200 } };

/** Each app's files. One that is for another platform has none, and one named so goes through the bundler. */
const apps = {
  "readme-bundled": readme(),
  bare: alone(
    'trace("x");',
    INCLUDES.filter((path) => !path.includes("steadyio")),
  ),
  gps: alone(SAMPLE, INCLUDES),
  "gps-bundled": alone(SAMPLE, INCLUDES),
  template: template(),
  "template-bundled": template(),
  "template-misconfigured-bundled": template({ parity: "mark" }),
  datalogger: example("datalogger/manifest.json", FAST_GPS),
  // An RP2040 takes no interrupts while it erases its own flash.
  "datalogger-internal": platform !== "pico" && example("datalogger/manifest-internal-flash.json", FAST_GPS),
  "hil-agent": example("hil-agent/manifest.json"),
  serprog: example("serprog/manifest.json"),
  "bench-ours-bundled": benchmark("ours.ts", ["codec.json", "interrupt-uart.json"]),
  "bench-plain-bundled": benchmark("plain.ts", []),
  probe: { "manifest.json": { include: [here("probe/manifest.json"), PINS] } },
  spi: { "manifest.json": { include: [here("spi/manifest.json"), PINS] } },
};

for (const [name, files] of Object.entries(apps).filter(([, files]) => files)) {
  const folder = resolve(output, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/steadyio"));
  for (const [file, content] of Object.entries(files))
    writeFileSync(
      join(folder, file),
      typeof content === "string" ? content : JSON.stringify(content, null, 2),
    );
  console.log(name, name.endsWith("-bundled") ? await bundle(folder) : join(folder, "manifest.json"));
}
