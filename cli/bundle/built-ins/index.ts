// Bundles an app so that it calls only built-ins that work on Espruino.
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { build, type BuildOptions, type Loader, type Plugin } from "esbuild";
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { Failures } from "../../../devtools/failures.js";
import { ownPackage } from "../../../devtools/own-package.js";
import { BuiltInNames } from "./names.js";
import { type Edit, Review } from "./review.js";

const SUPPLIES = ["js", "ts"]
  .map((ending) => fileURLToPath(new URL(`supplies.${ending}`, import.meta.url)))
  .find(existsSync) as string;
const LIBRARY = ["dist", "kernels", "src", "targets"].map((folder) => join(ownPackage().folder, folder, sep));

const COMPILER: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ["lib.esnext.d.ts"],
  types: ["espruino"],
  customConditions: ["espruino"],
  allowJs: true,
  maxNodeModuleJsDepth: 100,
  strict: true,
  noEmit: true,
};

/** A bundle, and where its parts came from. */
export interface Traced {
  readonly code: string;
  readonly map: TraceMap;
}

async function traced(options: BuildOptions): Promise<Traced> {
  const { outputFiles } = await build({
    ...options,
    write: false,
    sourcemap: "external",
    outfile: resolve("bundle.js"),
  });
  const [map, code] = [".map", ".js"].map(
    (ending) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "",
  );
  // An app that exports something is a module only if the board requires it.
  return {
    code: code.replace(/^module\.exports = __toCommonJS/m, 'if (typeof module !== "undefined") $&'),
    map: new TraceMap(map),
  };
}

/** The lines of each of the app's files that the bundle keeps. The library's own files have tests instead. */
function keptLines(map: TraceMap): Map<string, Set<number>> {
  const kept = new Map<string, Set<number>>();
  eachMapping(map, ({ source, originalLine }) => {
    const file = resolve(source ?? "");
    if (!/\.[cm]?[jt]s$/.test(file) || LIBRARY.some((folder) => file.startsWith(folder))) return;
    kept.set(file, (kept.get(file) ?? new Set<number>()).add(originalLine ?? 0));
  });
  return kept;
}

function membersDeclaredIn(node: ts.Node, found: Set<string>): void {
  const assigned =
    ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken && node.left;
  if (assigned && ts.isPropertyAccessExpression(assigned)) found.add(assigned.name.text);
  else if ((ts.isClassElement(node) || ts.isObjectLiteralElement(node)) && node.name)
    found.add(node.name.getText());
  ts.forEachChild(node, (child) => membersDeclaredIn(child, found));
}

/** Reviews each of `files`, with `options` on top of those that suit an app. */
export function reviewFiles(files: readonly string[], options: ts.CompilerOptions = {}): Map<string, Review> {
  // Types are looked up from the app's folder, wherever the command runs.
  const configFilePath = join(dirname(files[0]), "tsconfig.json");
  const program = ts.createProgram(files, { ...COMPILER, configFilePath, ...options });
  const names = new BuiltInNames(program);
  const sources = files.flatMap((file) => program.getSourceFile(file) ?? []);
  const members = new Set<string>();
  for (const source of sources) membersDeclaredIn(source, members);
  return new Map(sources.map((source) => [resolve(source.fileName), new Review(source, names, members)]));
}

/** Keeps every line where it was. An edit inside one that replaces text falls away with that text. */
function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, text: inserted } of [...edits].sort((a, b) => a.start - b.start)) {
    if (start < copied) continue;
    // A name may not touch a keyword, as in `return"a".at(0)`.
    result += `${text.slice(copied, start)} ${inserted}${text.slice(start, end).replace(/[^\n]/g, "")}`;
    copied = end;
  }
  return result + text.slice(copied);
}

function supplying(reviews: Map<string, Review>): Plugin {
  return {
    name: "supply-built-ins",
    setup(bundler) {
      bundler.onLoad({ filter: /s$/ }, ({ path }) => {
        const review = reviews.get(path);
        const loader: Loader = path.endsWith("ts") ? "ts" : "js";
        return review?.edits.length
          ? { contents: applyEdits(review.file.text, review.edits), loader }
          : undefined;
      });
    },
  };
}

/**
 * Runs esbuild with `options`, and returns the script with the built-ins that Espruino lacks or gets wrong supplied.
 * Throws with a message for each place where that cannot be done.
 */
export async function buildForEspruino(options: BuildOptions): Promise<Traced> {
  const plain = await traced(options);
  const kept = keptLines(plain.map);
  const reviews = kept.size ? reviewFiles([...kept.keys()]) : new Map<string, Review>();
  const refusals = [...reviews].flatMap(([file, review]) =>
    review.refusals
      .filter(({ line }) => kept.get(file)?.has(line))
      .map(({ line, reason }) => `${relative(".", file)}:${line}: ${reason}`),
  );
  if (refusals.length) throw new Failures(refusals);
  if (![...reviews.values()].some(({ edits }) => edits.length)) return plain;
  return traced({
    ...options,
    inject: [SUPPLIES],
    plugins: [supplying(reviews), ...(options.plugins ?? [])],
  });
}
