// The driver's ESP32 layer against ESP-IDF's own headers, for the chips that no emulator here runs as well.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../tools/files.js";
import { skipBecause } from "../support/skip.js";

const LAYER = join(root, "targets/moddable/uart/esp32/steadyio-uart-esp32.c");
const SCRATCH = join(root, "build/firmware/esp-idf");
const VARIABLES = ["MODDABLE", "IDF_PATH", "STEADYIO_IDF_CONFIGS", "STEADYIO_IDF_CC"];
const { MODDABLE, IDF_PATH, STEADYIO_IDF_CONFIGS, STEADYIO_IDF_CC } = process.env;
/** Each chip's architecture, and the number by which the SDK knows it. */
const TARGETS = {
  esp32: ["xtensa", 1],
  esp32s3: ["xtensa", 3],
  esp32c3: ["riscv", 4],
  esp32c6: ["riscv", 5],
};

/** The folders that the SDK's makefile searches, so that a header which it would not find fails here too. */
function includesFor(target, architecture) {
  const makefile = readFileSync(join(MODDABLE, "tools/mcconfig/make.esp32.mk"), "utf8");
  const folders = makefile.slice(makefile.indexOf("\nDRIVER_DIRS ="), makefile.indexOf("\nXS_OBJ ="));
  const values = { IDF_PATH, ESP32_SUBCLASS: target, ESP_ARCH: architecture };
  return [
    ...folders
      .match(/\$\(IDF_PATH\)\S+/g)
      .map((path) => path.replace(/\$\((\w+)\)/g, (_, name) => values[name])),
    ...["includes", "platforms/esp", "platforms/mc"].map((folder) => join(MODDABLE, "xs", folder)),
    join(STEADYIO_IDF_CONFIGS, target),
    SCRATCH,
  ];
}

function compile(file, target) {
  const [architecture, number] = TARGETS[target];
  const options = [
    ..."-std=gnu17 -Wall -Wextra -Wshadow -Werror -DESP_PLATFORM -DBOOTLOADER_BUILD=1".split(" "),
    `-DESP32=${number}`,
    // A RISC-V compiler can check the Xtensa chips' C, but not assemble it.
    ...(architecture === "xtensa"
      ? ["-fsyntax-only", "-U__riscv", "-D__XTENSA__"]
      : ["-Os", "-c", "-o", join(SCRATCH, "layer.o")]),
    ...includesFor(target, architecture).flatMap((folder) => ["-isystem", folder]),
  ];
  const { status, stderr, error } = spawnSync(STEADYIO_IDF_CC, [...options, file], { encoding: "utf8" });
  return { status, printed: error?.message ?? stderr };
}

describe("the UART driver's ESP32 layer", () => {
  before(function () {
    const unset = VARIABLES.find((name) => !process.env[name]);
    if (unset) skipBecause(this, `${unset} is not set`);
    mkdirSync(SCRATCH, { recursive: true });
    writeFileSync(join(SCRATCH, "mc.defines.h"), "");
  });

  for (const target of Object.keys(TARGETS))
    it(`compiles for the ${target} with no warning`, () => {
      assert.deepEqual(compile(LAYER, target), { status: 0, printed: "" });
    });

  it("is held to a check that sees a function which the chip lacks", () => {
    const file = join(SCRATCH, "c6-only.c");
    writeFileSync(file, '#include "hal/uart_ll.h"\nvoid update(void) { uart_ll_update(&UART0); }\n');
    assert.deepEqual(
      Object.keys(TARGETS).filter((target) => compile(file, target).status === 0),
      ["esp32c6"],
    );
  });
});
