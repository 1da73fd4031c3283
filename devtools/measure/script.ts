// Makes the script that measures a file.
import { build, type Plugin } from "esbuild";
import { fileURLToPath } from "node:url";
import { explain } from "../explain.js";
import { libraryForXs, TYPESCRIPT } from "../xs/library.js";

export const RESULT_MARK = "\u001emeasured ";

const refuseBoardModules: Plugin = {
  name: "refuse-board-modules",
  setup(bundler) {
    bundler.onResolve(
      { filter: /^(embedded:|node:|mc\/|timer?$|steadyio\/(moddable|interrupt-uart)$)/ },
      ({ path }) => ({
        errors: [
          {
            text: `${path} is not there to measure with: hand the code its ports, and take them from steadyio/sim`,
          },
        ],
      }),
    );
  },
};

/** The script's `main` prints `RESULT_MARK`, then the measurements as JSON. */
export async function scriptFor(file: string, runs: number, bundled: boolean): Promise<string> {
  const contents = `
    import { measureActions, print } from "./on-xs.js";
    import * as subject from ${JSON.stringify(file)};
    globalThis.main = () =>
      print(${JSON.stringify(RESULT_MARK)} + JSON.stringify(measureActions(subject.default, ${runs})));`;
  const logging = `var trace = (...values) => native("measure_print")(values.join(" ")),
    console = { log: trace, info: trace, warn: trace, error: trace };`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    bundle: true,
    write: false,
    format: "iife",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    banner: { js: logging },
    tsconfigRaw: TYPESCRIPT,
    plugins: [refuseBoardModules, libraryForXs({ withApp: bundled })],
    logLevel: "silent",
  }).catch(explain);
  return outputFiles[0].text;
}
