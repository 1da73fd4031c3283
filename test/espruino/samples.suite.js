// Through the bundler, as a user would send them. Build first.
import { join } from "node:path";
import { bundleApp } from "../../cli/bundle/app.js";
import { espruinoUnavailable, runEspruino, sourceCommand } from "../../tools/espruino/script.js";
import { root } from "../../tools/files.js";
import { assertPrinted, portableSamples, writeSample } from "../support/samples.js";
import { skipBecause } from "../support/skip.js";

describe("the docs' portable samples on Espruino", () => {
  before(function () {
    const reason = espruinoUnavailable();
    if (reason) skipBecause(this, reason);
  });
  for (const sample of portableSamples)
    it(sample.name, async () => {
      const code = await bundleApp(join(root, writeSample(sample, "build/espruino-samples")));
      assertPrinted(sample, runEspruino(sourceCommand(code)));
    });
});
