// Builds dist/esm: one module and one declaration file for each source file. The Moddable and Espruino
// builds in tools/ start from it.
import typescript from "@rollup/plugin-typescript";
import { rmSync } from "node:fs";
import { isAbsolute } from "node:path";
import { tsImport } from "tsx/esm/api";

const { findFiles } = await tsImport("./tools/files.ts", import.meta.url);

const OUTPUT = "dist/esm";
rmSync("dist", { recursive: true, force: true });

const sources = ["kernels", "src", "targets", "hardware-test", "devtools", "cli", "examples"]
  .flatMap((folder) => findFiles(folder, /(?<!\.d)\.ts$/))
  .sort();
const belongsTo = (platform) => (file) =>
  new RegExp(`^(kernels|targets)/${platform}/`).test(file) || file.endsWith(`/${platform}.ts`);
const isModdable = belongsTo("moddable");
const isEspruino = belongsTo("espruino");

// The platforms' global types conflict, so each is compiled apart.
function project(tsconfig, files) {
  return {
    input: Object.fromEntries(files.map((file) => [file.slice(0, -".ts".length), file])),
    // Every import stays as it is written, so the output mirrors the source.
    external: (id, importer) => importer !== undefined && !isAbsolute(id),
    makeAbsoluteExternalsRelative: false,
    treeshake: false,
    output: { dir: OUTPUT, format: "es" },
    plugins: [
      typescript({
        tsconfig,
        module: "NodeNext",
        outDir: OUTPUT,
        declaration: true,
        // `npm run lint` checks the types, and this would do it three times over.
        noCheck: true,

        noEmitOnError: true,
        filterRoot: ".",
      }),
    ],
    onwarn(warning) {
      // A file of types alone compiles to an empty module.
      if (warning.code !== "EMPTY_BUNDLE") throw new Error(warning.message);
    },
  };
}

export default [
  project(
    "tsconfig.json",
    sources.filter((file) => !isModdable(file) && !isEspruino(file)),
  ),
  project("targets/moddable/tsconfig.json", sources.filter(isModdable)),
  project("targets/espruino/tsconfig.json", sources.filter(isEspruino)),
];
