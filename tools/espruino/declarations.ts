// Reads the whole library as one list of top-level declarations, from which modules are cut.
import type * as t from "@babel/types";
import { inspect, type Path, transform, types } from "../../cli/bundle/babel.js";
import { methodsAssignedBy, withoutEngineHelpers } from "../../cli/bundle/engine-helpers.js";
import { TAKEN_NAMES } from "../../cli/bundle/lower.js";
import { bundle } from "../bundle.js";
import { root } from "../files.js";
import { DEVICE_ENTRIES } from "./parts.js";

export interface Declaration {
  readonly name: string;
  readonly file: string;
  /** With any statement that gives it methods. */
  code: string;
  readonly kind: "number" | "function" | "object";
  /** The declarations that its code names. */
  readonly uses: Declaration[];
  /** Its names in the public API. */
  readonly exportedAs: string[];
}

async function wholeLibrary(privateNames: readonly string[]): Promise<string> {
  const source = await bundle([], {
    kernels: "espruino",
    stdin: {
      contents: DEVICE_ENTRIES.map((file) => `export * from "./${file}";`).join("\n"),
      resolveDir: root,
    },
    format: "esm",
    platform: "neutral",
    ignoreAnnotations: false,
    define: { globalThis: "global" },
    mangleCache: Object.fromEntries(TAKEN_NAMES.map((name) => [name, false])),
    mangleProps: new RegExp(`^(${privateNames.join("|")})$`),
  });
  return transform(source, [withoutEngineHelpers(() => true)], { sourceType: "module", compact: false });
}

function describe(statement: Path, file: string, source: string): Declaration {
  const { node, scope } = statement;
  const names = Object.keys(types.getOuterBindingIdentifiers(node));
  const code = source.slice(node.start ?? 0, node.end ?? 0);
  if (names.length !== 1) throw new Error(`${file}: a top-level statement must declare one name: ${code}`);
  const isNumber =
    types.isVariableDeclaration(node) &&
    scope.getBinding(names[0])?.constant &&
    typeof statement.get("declarations.0.init").evaluate().value === "number";
  const kind = types.isFunctionDeclaration(node) ? "function" : isNumber ? "number" : "object";
  return { name: names[0], file, code, kind, uses: [], exportedAs: [] };
}

function declarationsIn(program: Path<t.Program>, source: string): Declaration[] {
  const byStatement = new Map<t.Node, Declaration>();
  const exportedAs: [string, string][] = [];
  let file = "";
  for (const statement of program.get("body")) {
    const { node } = statement;
    // esbuild names each source file in a comment.
    file =
      node.leadingComments
        ?.filter(({ value }) => /^ \S+\.ts$/.test(value))
        .at(-1)
        ?.value.trim() ?? file;
    const owner = methodsAssignedBy(node)?.[0];
    if (owner) {
      const declaration = [...byStatement.values()].find(({ name }) => name === owner)!;
      declaration.code += source.slice(node.start ?? 0, node.end ?? 0);
      byStatement.set(node, declaration);
    } else if (!types.isExportNamedDeclaration(node))
      byStatement.set(node, describe(statement, file, source));
    else
      for (const { local, exported } of node.specifiers as t.ExportSpecifier[])
        exportedAs.push([local.name, (exported as t.Identifier).name]);
  }
  const declarations = [...new Set(byStatement.values())];
  for (const declaration of declarations) {
    declaration.exportedAs.push(
      ...exportedAs.filter(([local]) => local === declaration.name).map(([, name]) => name),
    );
    for (const reference of program.scope.bindings[declaration.name].referencePaths) {
      const statement = reference.findParent(({ parent }) => parent === program.node);
      if (statement) byStatement.get(statement.node)?.uses.push(declaration);
    }
  }
  return declarations;
}

/** `roots` and all that they use, without entering a declaration that `stopsAt`. */
export function reach(
  roots: Declaration[],
  stopsAt: (used: Declaration) => boolean = () => false,
): Set<Declaration> {
  const found = new Set(roots);
  for (const declaration of found) for (const used of declaration.uses) if (!stopsAt(used)) found.add(used);
  return found;
}

/** The declarations that the public API needs, each after those that must exist when it runs. */
export async function readDeclarations(privateNames: readonly string[]): Promise<Declaration[]> {
  const source = await wholeLibrary(privateNames);
  let all: Declaration[] = [];
  inspect(source, [{ Program: (program) => void (all = declarationsIn(program, source)) }]);
  const needed = reach(all.filter(({ exportedAs }) => exportedAs.length));
  return all.filter((declaration) => needed.has(declaration));
}
