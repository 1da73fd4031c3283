import { originalPositionFor } from "@jridgewell/trace-mapping";
import type { Plugin } from "esbuild";
import { readFileSync } from "node:fs";
import { Failures } from "../../devtools/failures.js";
import { buildForEspruino, type Traced } from "./built-ins/index.js";
import { assertSupported, findProblems, locateProblems } from "./check.js";
import { explain } from "../../devtools/explain.js";
import { libraryIn } from "./library.js";
import { lower } from "./lower.js";
import { prune } from "./prune.js";

/** `import` is resolved now. `require` is left to the board, which has built-in modules and Storage. */
const leaveRequire: Plugin = {
  name: "leave-require",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ kind, importer }) =>
      kind === "require-call" && !importer.includes("node_modules") ? { external: true } : undefined,
    );
  },
};

/** Throws for each place in the source whose kind of problem lowering does not mend. */
function refuseAtSource({ code, map }: Traced): void {
  const left = locateProblems(lower(code)).map(({ problem }) => problem);
  const places = locateProblems(code)
    .filter(({ problem }) => left.includes(problem))
    .map(({ problem, line, column }) => {
      const from = originalPositionFor(map, { line, column });
      return `${from.source}:${from.line}: Espruino does not support ${problem}`;
    });
  if (places.length) throw new Failures(places);
}

/** The bundler drops a function that nothing calls, and the board would then start nothing. */
function refuseLostOnInit(entry: string, { code }: Traced): void {
  const line =
    readFileSync(entry, "utf8")
      .split("\n")
      .findIndex((text) => /^function onInit\b/.test(text)) + 1;
  if (line && !/\bonInit\b/.test(code))
    throw new Failures([
      `${entry}:${line}: nothing uses onInit, and the board cannot see it. Add \`E.on("init", onInit)\``,
    ]);
}

/** Returns one script with the app in `entry` and the parts of the library that it uses. Throws if Espruino cannot run it. */
export async function bundleApp(entry: string, { minify = true } = {}): Promise<string> {
  const source = await buildForEspruino({
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    conditions: ["espruino"],
    define: { globalThis: "global" },
    // No `paths` of the app's may redirect the library, and fields are assigned in the constructor.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    plugins: [leaveRequire],
    logLevel: "silent",
  }).catch(explain);
  refuseLostOnInit(entry, source);
  const { code: used, shortenable } = minify
    ? prune(source.code, libraryIn(source.map))
    : { code: source.code };
  const code = lower(used, { minify, shortenable });
  if (findProblems(code).length) {
    refuseAtSource(source);
    assertSupported(entry, code);
  }
  return code;
}
