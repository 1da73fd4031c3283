import { build, type BuildFailure, type Plugin } from "esbuild";
import { assertSupported, findProblems } from "./check.js";
import { lower } from "./lower.js";

/** `import` is resolved now. `require` is left to the board, which has built-in modules and Storage. */
const leaveRequire: Plugin = {
  name: "leave-require",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ kind, importer }) =>
      kind === "require-call" && !importer.includes("node_modules") ? { external: true } : undefined,
    );
  },
};

function explain(failure: BuildFailure): never {
  const places = failure.errors?.map(({ location: at, text }) =>
    at ? `${at.file}:${at.line}: ${text}` : text,
  );
  throw places ? new Error(places.join("; ")) : failure;
}

/** Returns one script with the app in `entry` and the parts of the library that it uses. Throws if Espruino cannot run it. */
export async function bundleApp(entry: string, { minify = true } = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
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
  const source = outputFiles[0].text;
  const code = lower(source, { minify });
  if (findProblems(code).length) {
    // Problems are easier to find under their own names.
    assertSupported(entry, lower(source));
    assertSupported(entry, code);
  }
  return code;
}
