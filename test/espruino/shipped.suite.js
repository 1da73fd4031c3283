// The minified modules in dist, loaded from Storage on the real interpreter. Needs `npm run build`.
import assert from "node:assert/strict";
import { installInStorage, shippedModules } from "../../tools/espruino/dist.js";
import { espruinoCommand, runEspruino, sourceCommand } from "../../tools/espruino/script.js";
import { findFiles } from "../../tools/files.js";
import { expectAllPassed, needsEspruino } from "./interpreter.js";
import { fromStorage } from "./shipped.js";

function runWithModules(script) {
  const { data, source } = installInStorage(shippedModules());
  return runEspruino(sourceCommand(source + script, { data })).trim();
}

describe("the shipped modules", () => {
  needsEspruino();

  it("each load alone, and export what their index lists", () => {
    const lines = Object.entries(shippedModules()).map(
      ([name, { exports }]) =>
        `Modules.removeAllCached();${JSON.stringify(exports)}.forEach(function(key){` +
        `if(require("${name}")[key]===undefined)print("missing",key);});`,
    );
    assert.equal(runWithModules(`${lines.join("\n")}print("loaded");`), "loaded");
  });

  it("share one set of errors", () => {
    const script = `var core = require("steadyio"), ring = new core.RingBuffer(4), buf = new Uint8Array(2);
      var uart = new (require("steadyio-uart").Uart)(new (require("steadyio-serial").EspruinoUartPort)(LoopbackA));
      var results = [uart.read(buf), new (require("steadyio-nmea").NmeaReader)(uart).next(),
        require("steadyio-exact").readExact(ring, buf), new (require("steadyio-lines").LineReader)(ring, {maxLength: 1}).next()];
      print(results.map(function (result) { return result === core.WouldBlock; }).join());`;
    assert.equal(runWithModules(script), "true,true,true,true");
  });

  for (const file of [
    ...findFiles("test", /\.portable\.js$/),
    ...findFiles("test/targets/espruino", /\.espruino\.js$/),
  ])
    // These use names that the modules shorten.
    if (!/kernels|internals/.test(file))
      it(`minified: ${file}`, async function () {
        const passed = expectAllPassed(
          await espruinoCommand(["test/espruino/prelude.js", file], fromStorage()),
        );
        this.test.title += ` (${passed} tests)`;
      });
});

describe("the minifier", () => {
  needsEspruino();
  it("keeps lowered code right", async () => {
    const files = ["test/espruino/prelude.js", "test/espruino/lowering.espruino.js"];
    expectAllPassed(await espruinoCommand(files, { minify: true }));
  });
});
