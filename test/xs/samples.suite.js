import { execFileSync } from "node:child_process";
import { xsCommand } from "../../tools/xs/script.js";
import { assertPrinted, portableSamples, writeSample } from "../support/samples.js";
import { needsXsHost } from "../support/xs.js";

describe("the docs' portable samples on XS", () => {
  needsXsHost();
  for (const sample of portableSamples)
    it(sample.name, async () => {
      const { command, args } = await xsCommand([
        "test/xs/samples-prelude.js",
        writeSample(sample, "build/xs-samples"),
      ]);
      assertPrinted(sample, execFileSync(command, args, { encoding: "utf8", timeout: 60000 }));
    });
});
