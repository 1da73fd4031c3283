// Lets tests run against dist/espruino in place of the source.
import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { installInStorage, shippedModules } from "../../tools/espruino/dist.js";
import { root } from "../../tools/files.js";

/** The names that the package's entry points export on Espruino, sorted. */
export async function deviceExports() {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { metafile } = await build({
    entryPoints: Object.values(exports)
      .map((entry) => (entry.espruino ?? entry).default)
      .filter((file) => /^\.\/dist\/esm\/(src|targets\/espruino)\//.test(file))
      .map((file) => join(root, file)),
    bundle: true,
    format: "esm",
    conditions: ["espruino"],
    tsconfigRaw: {},
    metafile: true,
    write: false,
    outdir: "unused",
  });
  return [...new Set(Object.values(metafile.outputs).flatMap((output) => output.exports))].sort();
}

/**
 * Options for `espruinoCommand` that put the modules in Storage, and make every import of a public name, the
 * simulator's too, give the module's.
 */
export function fromStorage() {
  const modules = shippedModules();
  const homes = new Map(
    Object.entries(modules).flatMap(([name, { exports }]) => exports.map((key) => [key, name])),
  );
  const redirect = {
    name: "from-storage",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path, suffix }) => {
        if (suffix || !/^(src|targets\/espruino)\//.test(relative(root, path))) return undefined;
        const declared = readFileSync(path, "utf8").matchAll(
          /^export (?:abstract )?(?:const|class|function) (\w+)/gm,
        );
        const names = [...new Set([...declared].map((match) => match[1]))].filter((name) => homes.has(name));
        const lines = names.map(
          (name) =>
            `export const ${name} = /* @__PURE__ */ (() => global.require("${homes.get(name)}").${name})();`,
        );
        if (!names.length) return undefined;
        return {
          contents: [`export * from ${JSON.stringify(`${path}?source`)};`, ...lines].join("\n"),
          loader: "ts",
        };
      });
    },
  };
  const { data, source } = installInStorage(modules);
  return { data, before: source, plugins: [redirect] };
}
