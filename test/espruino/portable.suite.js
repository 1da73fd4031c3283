import { espruinoCommand } from "../../tools/espruino/script.js";
import { findFiles } from "../../tools/files.js";
import { expectAllPassed, needsEspruino } from "./interpreter.js";

describe("Espruino", () => {
  needsEspruino();
  for (const file of findFiles("test", /\.(portable|alloc|espruino)\.js$/))
    it(file, async function () {
      const passed = expectAllPassed(await espruinoCommand(["test/espruino/prelude.js", file]));
      this.test.title += ` (${passed} tests)`;
    });
});
