// Bundles source for an engine that has no module loader of ours: tests, benchmarks and examples.
import { build, type BuildOptions } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./files.js";

const { compilerOptions } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));

/** The source file of each set of kernels. */
export const kernelSets = {
  c: "kernels/native/index.ts",
  portable: "kernels/portable/index.ts",
  espruino: "kernels/espruino/index.ts",
  node: "kernels/node/index.ts",
};

export interface BundleOptions extends BuildOptions {
  readonly kernels: keyof typeof kernelSets;
  readonly aliases?: Readonly<Record<string, string>>;
}

/**
 * Returns one script that runs `files` in order. `kernels` names a set above. `aliases` maps further
 * specifiers to files; paths are relative to the project.
 */
export async function bundle(
  files: readonly string[],
  { kernels, aliases = {}, ...options }: BundleOptions,
): Promise<string> {
  const paths = {
    ...compilerOptions.paths,
    "steadyio/hil": ["./src/hil/index.ts"],
    "#kernels": [`./${kernelSets[kernels]}`],
    "#bytes": [`./kernels/${kernels === "espruino" ? kernels : "portable"}/bytes.ts`],
    ...Object.fromEntries(Object.entries(aliases).map(([name, file]) => [name, [join(root, file)]])),
  };
  const result = await build({
    stdin: {
      contents: files.map((file) => `import ${JSON.stringify(`./${file}`)};`).join("\n"),
      resolveDir: root,
    },
    absWorkingDir: root,
    bundle: true,
    format: "iife",
    target: "es2022",
    // The package says that it has no side effects, but the files to run do.
    ignoreAnnotations: true,
    tsconfigRaw: { compilerOptions: { ...compilerOptions, baseUrl: root, paths } },
    logLevel: "error",
    ...options,
    write: false,
  });
  return result.outputFiles[0].text;
}
