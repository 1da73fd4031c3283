// Builds dist/moddable from dist/esm: the modules that mcconfig compiles, and the lists that manifests/ includes.
//
// XS links every module in a manifest, used or not. So the code is split by which parts need it, and a part
// lists only what it reaches. Each source file lands in one module, so there is one set of errors.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { type InputOption, type OutputChunk, type OutputOptions, rollup } from "rollup";
import { fitForPreloading } from "../../devtools/xs/library.js";
import { findFiles, root } from "../files.js";
import { parts } from "./parts.js";

const ESM = join(root, "dist/esm");
const OUTPUT = join(root, "dist/moddable");
const LISTS = join(OUTPUT, "lists");
/** The name under which a manifest supplies one of the two sets of kernels. */
const KERNELS = "steadyio/kernels";

/** By file name. */
type Chunks = Map<string, OutputChunk>;

const isBare = (id: string, importer?: string): boolean =>
  importer !== undefined && !/^[./]/.test(id) && !existsSync(id);
const withoutExtension = (file: string): string => file.replace(/\.js$/, "");
const fromLists = (file: string): string => relative(LISTS, file).replaceAll("\\", "/");

/** With `kernels`, "#kernels" is that file. Otherwise it stays an import. */
async function write(input: InputOption, output: OutputOptions, kernels?: string): Promise<Chunks> {
  const kernelFiles: Record<string, string | undefined> = {
    "#kernels": kernels,
    "#bytes": join(ESM, "kernels/portable/bytes.js"),
  };
  const build = await rollup({
    input,
    external: (id, importer) => isBare(id, importer) && !kernelFiles[id],
    plugins: [
      { name: "kernels", resolveId: (id) => kernelFiles[id] },
      { name: "preload", renderChunk: fitForPreloading },
    ],
    preserveEntrySignatures: "strict",
    onwarn(warning) {
      if (!["EMPTY_BUNDLE", "CIRCULAR_DEPENDENCY"].includes(warning.code ?? ""))
        throw new Error(warning.message);
    },
  });
  const written = await build.write({
    format: "es",
    paths: { "#kernels": KERNELS },
    hoistTransitiveImports: false,
    minifyInternalExports: false,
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

async function buildParts(): Promise<void> {
  const chunks = await write(Object.fromEntries(parts.map((part) => [part.specifier, part.code])), {
    dir: OUTPUT,
    chunkFileNames: "steadyio/shared/[name].js",
  });
  for (const part of parts) {
    const modules: Record<string, string[]> = {};
    for (const file of reachedFrom(`${part.specifier}.js`, chunks))
      modules[withoutExtension(file)] = [fromLists(join(OUTPUT, file))];
    // mcconfig hands a declaration file to tsc under the module's name.
    modules[part.specifier].push(fromLists(part.types));
    writeList(part.name, { modules });
  }
  // Our own UART driver has C for two platforms only.
  const everywhere = parts.filter(({ name }) => name !== "interrupt-uart");
  writeList("all", { include: everywhere.map((part) => `./${part.name}.json`) });
}

async function buildKernels(name: string, source: string): Promise<void> {
  const kernels = join(ESM, source, "index.js");
  await write(kernels, { file: join(OUTPUT, "kernels", `${name}.js`) }, kernels);
}

/** Each example becomes one module, which its manifest preloads as `main`. */
async function buildExamples(): Promise<void> {
  for (const entry of findFiles("dist/esm", /^moddable\.js$/).filter((file) => file.includes("/examples/")))
    await write(join(root, entry), { file: join(OUTPUT, "examples", `${basename(dirname(entry))}.js`) });
}

rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(LISTS, { recursive: true });
await buildParts();
await buildKernels("native", "kernels/native");
await buildKernels("portable", "kernels/portable");
await buildExamples();
