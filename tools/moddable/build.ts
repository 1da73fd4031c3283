// Builds dist/moddable from dist/esm: the modules that mcconfig compiles, and the lists that manifests/ includes.
//
// XS links every module in a manifest, used or not. So the code is split by which parts need it, and a part
// lists only what it reaches. Each source file lands in one module, so there is one set of errors.
import { transform } from "esbuild";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { type InputOption, type OutputChunk, type OutputOptions, rollup } from "rollup";
import { boxBuiltIns } from "../../devtools/xs/box-built-ins.js";
import { takeOutNumbers } from "../../devtools/xs/numbers.js";
import { fitForPreloading } from "../../devtools/xs/library.js";
import { findFiles, root } from "../files.js";
import { type Part, parts } from "./parts.js";

const ESM = join(root, "dist/esm");
const OUTPUT = join(root, "dist/moddable");
const LISTS = join(OUTPUT, "lists");

/** By file name. */
type Chunks = Map<string, OutputChunk>;

const isBare = (id: string, importer?: string): boolean =>
  importer !== undefined && !/^[./]/.test(id) && !existsSync(id);
const withoutExtension = (file: string): string => file.replace(/\.js$/, "");
const fromLists = (file: string): string => relative(LISTS, file).replaceAll("\\", "/");

/** A mod is not preloaded. Each of its constants takes RAM, and so does each name in its archive, imported or not. */
async function fitForMods(code: string): Promise<string> {
  const { rest, define } = takeOutNumbers(boxBuiltIns(code));
  return (await transform(rest, { format: "esm", define, minifyIdentifiers: true })).code;
}

/** `kernels` names the set that "#kernels" stands for. Each module gets only those that it uses. */
async function write(input: InputOption, output: OutputOptions, kernels = "native"): Promise<Chunks> {
  const kernelFiles: Record<string, string | undefined> = {
    "#kernels": join(ESM, "kernels", kernels, "index.js"),
    "#bytes": join(ESM, "kernels/portable/bytes.js"),
  };
  const build = await rollup({
    input,
    external: (id, importer) => isBare(id, importer) && !kernelFiles[id],
    plugins: [
      { name: "kernels", resolveId: (id) => kernelFiles[id] },
      // Only the binding is pure. Rollup's `manualPureFunctions` would also drop calls of the function that it gives.
      { name: "pure-bindings", transform: (code) => code.replace(/\bnative\(\s*"/g, "/* @__PURE__ */ $&") },
      { name: "for-xs", renderChunk: kernels === "native" ? fitForPreloading : fitForMods },
    ],
    treeshake: { moduleSideEffects: (_id, isExternal) => isExternal },
    preserveEntrySignatures: "strict",
    onwarn(warning) {
      if (!["EMPTY_BUNDLE", "CIRCULAR_DEPENDENCY"].includes(warning.code ?? ""))
        throw new Error(warning.message);
    },
  });
  const written = await build.write({
    format: "es",
    hoistTransitiveImports: false,
    minifyInternalExports: kernels !== "native",
    ...output,
  });
  return new Map(
    written.output.filter((file) => file.type === "chunk").map((chunk) => [chunk.fileName, chunk]),
  );
}

function reachedFrom(file: string, chunks: Chunks, reached = new Set<string>()): Set<string> {
  const chunk = chunks.get(file);
  if (!chunk || reached.has(file)) return reached;
  reached.add(file);
  for (const imported of chunk.imports) reachedFrom(imported, chunks, reached);
  return reached;
}

function writeList(name: string, manifest: object): void {
  writeFileSync(join(LISTS, `${name}.json`), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** Writes the parts below `folder`, and returns for each a manifest of the modules that it reaches. */
async function buildParts(chosen: Part[], folder: string, kernels: string): Promise<{ modules: object }[]> {
  const input = Object.fromEntries(chosen.map((part) => [part.specifier, part.code]));
  const chunks = await write(input, { dir: folder, chunkFileNames: "steadyio/shared/[name].js" }, kernels);
  return chosen.map((part) => {
    const modules: Record<string, string[]> = {};
    for (const file of reachedFrom(`${part.specifier}.js`, chunks))
      modules[withoutExtension(file)] = [fromLists(join(folder, file))];
    // mcconfig hands a declaration file to tsc under the module's name.
    modules[part.specifier].push(fromLists(part.types));
    return { modules };
  });
}

async function buildLists(): Promise<void> {
  (await buildParts(parts, OUTPUT, "native")).forEach((list, index) => writeList(parts[index].name, list));
  // Our own UART driver has C for two platforms only.
  const everywhere = parts.filter(({ name }) => name !== "interrupt-uart");
  writeList("all", { include: everywhere.map((part) => `./${part.name}.json`) });
  const forMods = await buildParts(everywhere, join(OUTPUT, "mod"), "portable");
  writeList("mod", { modules: Object.assign({}, ...forMods.map(({ modules }) => modules)) as object });
}

/** Each example becomes one module, which its manifest preloads as `main`. */
async function buildExamples(): Promise<void> {
  for (const entry of findFiles("dist/esm", /^moddable\.js$/).filter((file) => file.includes("/examples/")))
    await write(join(root, entry), { file: join(OUTPUT, "examples", `${basename(dirname(entry))}.js`) });
}

rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(LISTS, { recursive: true });
await buildLists();
await buildExamples();
