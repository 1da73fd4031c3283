// Shows esbuild the library as XS runs it: this copy's modules, with the C kernels, made fit for preloading.
import { type Plugin, transform } from "esbuild";
import { readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { ownPackage } from "../own-package.js";
import { boxBuiltIns } from "./box-built-ins.js";
import { hoistStrings } from "./hoist-strings.js";

/** The compiled modules or, in a checkout, their source. */
const TREE = fileURLToPath(new URL("../..", import.meta.url));
const ENDING = extname(import.meta.url);
const FOLDERS = ["kernels", "src", "targets"].map((folder) => join(TREE, folder, sep));
const KERNELS: Readonly<Record<string, string>> = {
  "#kernels": "kernels/native/index",
  "#bytes": "kernels/portable/bytes",
};

export const IS_LIBRARY = /^steadyio(\/|$)/;

/** How esbuild must read TypeScript, whatever the app's tsconfig.json says. */
export const TYPESCRIPT = { compilerOptions: { useDefineForClassFields: false } } as const;

/** The entry points that run on XS, each with its module's path in the package. */
export function entriesForXs(): Map<string, { readonly types: string; readonly default: string }> {
  const entries = Object.entries(ownPackage().exports)
    // Where Node gets more than a device, the device's half stands under the "espruino" condition.
    .map(([path, conditions]) => [`steadyio${path.slice(1)}`, conditions.espruino ?? conditions] as const)
    .filter(([, { default: code }]) => /^\.\/dist\/esm\/(src|targets\/(sim|moddable))\//.test(code ?? ""));
  return new Map(entries);
}

/** Rewrites what allocates only in a preloaded module. */
export function fitForPreloading(code: string): string {
  return hoistStrings(boxBuiltIns(code));
}

/** With `withApp`, the app's own modules are made fit for preloading too. */
export function libraryForXs({ withApp = false } = {}): Plugin {
  const entries = entriesForXs();
  const inTree = (path: string): { path: string; sideEffects: false } => ({
    path: join(TREE, path + ENDING),
    sideEffects: false,
  });
  return {
    name: "steadyio",
    setup(bundler) {
      bundler.onResolve({ filter: /^#(kernels|bytes)$/ }, ({ path }) => inTree(KERNELS[path]));
      bundler.onResolve({ filter: IS_LIBRARY }, ({ path }) => {
        const code = entries.get(path)?.default;
        return code
          ? inTree(code.replace(/^\.\/dist\/esm\/|\.js$/g, ""))
          : { errors: [{ text: `${path} does not run on XS` }] };
      });
      bundler.onLoad({ filter: /\.m?[jt]s$/ }, async ({ path }) => {
        if (!withApp && !FOLDERS.some((folder) => path.startsWith(folder))) return undefined;
        const options = {
          loader: "ts",
          sourcefile: path,
          target: "es2022",
          tsconfigRaw: TYPESCRIPT,
        } as const;
        const source = await readFile(path, "utf8");
        return {
          contents: fitForPreloading(path.endsWith("ts") ? (await transform(source, options)).code : source),
        };
      });
    },
  };
}
