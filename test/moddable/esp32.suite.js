// Everything that can be done for an ESP32 without ESP-IDF: manifests, compiling, preloading and linking.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { findFiles } from "../../tools/files.js";
import { parts } from "../../tools/moddable/parts.js";
import { link } from "../../tools/moddable/sdk.js";
import { library, needsSdk, OUTPUT, PACKAGE, warningsIn, writeApp } from "./apps.js";

const BOARDS = ["esp32/nodemcu", "esp32/esp32c3", "esp32/esp32s3"];
const BASE = "$(MODDABLE)/examples/manifest_base.json";

const read = (...path) => readFileSync(join(...path), "utf8");

describe("the examples, from node_modules", () => {
  needsSdk();

  for (const manifest of findFiles("examples", /^manifest.*\.json$/))
    for (const board of BOARDS)
      it(`${manifest} preloads and links for ${board} with no warning`, () => {
        const { printed, folder } = link(join(PACKAGE, manifest), board, OUTPUT);
        assert.deepEqual(warningsIn(printed), []);
        assert.match(read(folder, "makefile"), /-p main\.xsb/);
        assert.match(read(folder, "mc.xs.c"), /steadyio_ring_write/);
        const partition = /"partition": "(\w+)"/.exec(read(folder, "mc.config.js"))?.[1];
        if (partition) {
          const project = /^PARTITIONS_FILE = (.*)/m.exec(read(folder, "makefile"))[1];
          assert.match(read(project), new RegExp(`^${partition}, data`, "m"));
        }
      });

  it("warn on a board for which they have no pins", () => {
    const { printed } = link(join(PACKAGE, "examples/datalogger/manifest.json"), "esp32/esp32_thing", OUTPUT);
    assert.match(printed, /no pins are set for this board/);
  });
});

describe("each manifest", () => {
  needsSdk();

  function linkImporting(name, specifiers) {
    const folder = writeApp(`only-${name}`, {
      "manifest.json": { include: [BASE, library(name)], modules: { main: "./main.js" }, preload: "main" },
      "main.js": specifiers.map((specifier) => `import "${specifier}";`).join("\n"),
    });
    return link(join(folder, "manifest.json"), BOARDS[0], OUTPUT);
  }

  // The driver's manifest needs the SDK's I/O, and is built as firmware.
  const inAll = parts.filter(({ name }) => name !== "interrupt-uart");

  for (const { name, specifier } of inAll)
    it(`${name}.json is enough for ${specifier}, and brings no other part and no native I/O`, () => {
      const { printed, folder } = linkImporting(name, ["steadyio", specifier]);
      assert.deepEqual(warningsIn(printed), []);
      const makefile = read(folder, "makefile");
      const others = parts.filter(
        (part) => ![name, "core", "hal", name === "hil" && "uart"].includes(part.name),
      );
      for (const other of others) assert.ok(!makefile.includes(`${other.specifier}.xsb`), other.specifier);
      assert.doesNotMatch(makefile, /~\.embedded\/io/);
    });

  it("all.json preloads every part with no warning", () => {
    const specifiers = inAll.map((part) => part.specifier);
    const { printed, folder } = linkImporting("all", specifiers);
    assert.deepEqual(warningsIn(printed), []);
    for (const specifier of specifiers) assert.ok(read(folder, "makefile").includes(`-p ${specifier}.xsb`));
  });

  it("is held to a check that sees a linker warning", () => {
    const folder = writeApp("unfrozen", {
      "manifest.json": { include: BASE, modules: { main: "./main.js" }, preload: "main" },
      "main.js": "export const table = [1, 2];",
    });
    assert.match(warningsIn(link(join(folder, "manifest.json"), BOARDS[0], OUTPUT).printed)[0], /not frozen/);
  });
});
