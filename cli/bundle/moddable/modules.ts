// Makes two modules of a Moddable app: its own code, and the part of the library that this uses, which is preloaded.
import type { AnyNode } from "acorn";
import { full } from "acorn-walk";
import { build, type BuildOptions, type Plugin, transform } from "esbuild";
import { explain } from "../../../devtools/explain.js";
import { IS_LIBRARY, libraryForXs, TYPESCRIPT } from "../../../devtools/xs/library.js";
import { takeOutNumbers } from "../../../devtools/xs/numbers.js";
import { cNeededBy } from "./c-files.js";
import { membersNamedIn, parseModule, withoutUnusedMethods } from "./prune.js";

export const LIBRARY_MODULE = "steadyio/used";

export interface Modules {
  readonly main: string;
  readonly library: string;
  /** The app's files that `main` holds. */
  readonly sources: string[];
}

const PURE = ["native", "Object"];
const COMMON = {
  bundle: true,
  write: false,
  metafile: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  charset: "utf8",
  tsconfigRaw: TYPESCRIPT,
  logLevel: "silent",
} satisfies BuildOptions;

/** A name that is no npm package is one of the manifest's modules, such as "timer". */
function leaveHostModules(isLeft: (path: string) => boolean): Plugin {
  return {
    name: "leave-host-modules",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./#]/ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData || kind === "entry-point") return undefined;
        if (isLeft(path)) return { external: true };
        const { errors } = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        return errors.length ? { external: true } : undefined;
      });
    },
  };
}

/** Points the app's imports at the library's one module. Returns the code, and that module's source. */
function redirect(code: string): { main: string; exports: string } {
  const exports = new Set<string>();
  let main = code;
  for (const node of parseModule(code).body.reverse()) {
    if (node.type !== "ImportDeclaration" || !IS_LIBRARY.test(String(node.source.value))) continue;
    const from = String(node.source.value);
    const taken = node.specifiers.map((specifier) => {
      const name =
        specifier.type === "ImportSpecifier"
          ? code.slice(specifier.imported.start, specifier.imported.end)
          : "";
      if (specifier.type === "ImportDefaultSpecifier") throw new Error(`${from} has no default export`);
      const exported = `${name}$${from.replace(/\W/g, "_")}`;
      exports.add(
        name
          ? `export { ${name} as ${exported} } from "${from}";`
          : `export * as ${exported} from "${from}";`,
      );
      return `${exported} as ${specifier.local.name}`;
    });
    main = `${main.slice(0, node.start)}import { ${taken.join(", ")} } from "${LIBRARY_MODULE}";${main.slice(node.end)}`;
  }
  return { main, exports: [...exports].join("\n") };
}

/** esbuild declares everything with `var`, and XS keeps a place in RAM for each preloaded variable. */
function withConstants(code: string): string {
  const program = parseModule(code);
  const assigned = new Set<string>();
  full(program, (node: AnyNode) => {
    const target =
      "left" in node && /^(Assignment|For)/.test(node.type)
        ? node.left
        : node.type === "UpdateExpression" && node.argument;
    if (target && target.type !== "MemberExpression")
      for (const name of code.slice(target.start, target.end).match(/[\w$]+/g) ?? []) assigned.add(name);
  });
  for (const node of program.body.reverse())
    if (node.type === "VariableDeclaration" && node.kind === "var")
      if (
        node.declarations.every(({ id, init }) => init && id.type === "Identifier" && !assigned.has(id.name))
      )
        code = `${code.slice(0, node.start)}const${code.slice(node.start + "var".length)}`;
  return code;
}

/** Drops unused methods, and what only they used, until none is left. Then shortens the names, which take ROM too. */
async function minified(library: string, main: string): Promise<string> {
  const options = { format: "esm", treeShaking: true, charset: "utf8", pure: PURE } as const;
  for (let last; last !== library;) {
    last = library;
    const pruned = withoutUnusedMethods(library, [...membersNamedIn(main), ...cNeededBy(library).members]);
    library = (await transform(pruned, options)).code;
  }
  const { rest, define } = takeOutNumbers(withConstants(library));
  // Shortening the syntax too would put the hoisted texts back.
  return (await transform(rest, { ...options, define, minifyIdentifiers: true })).code;
}

/** With `preloadsMain`, the app's string literals are hoisted as the library's are. */
export async function bundleModules(
  entry: string,
  { minify = true, preloadsMain = false },
): Promise<Modules> {
  const app = await build({
    ...COMMON,
    entryPoints: [entry],
    plugins: [leaveHostModules((path) => IS_LIBRARY.test(path)), libraryForXs({ withApp: preloadsMain })],
  }).catch(explain);
  const { main, exports } = redirect(app.outputFiles[0].text);
  const library = await build({
    ...COMMON,
    stdin: { contents: exports, resolveDir: ".", sourcefile: entry },
    pure: PURE,
    plugins: [libraryForXs(), leaveHostModules(() => true)],
  }).catch(explain);
  const used = library.outputFiles[0].text;
  return {
    main: withConstants(main),
    library: withConstants(minify ? await minified(used, main) : used),
    sources: Object.keys(app.metafile.inputs),
  };
}
