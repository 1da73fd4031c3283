// Cuts the library into minified modules that Espruino's `require` loads from Storage.
import { lower } from "../../cli/bundle/lower.js";
import { type Declaration, reach, readDeclarations } from "./declarations.js";
import { partOf, PARTS } from "./parts.js";

export interface Module {
  readonly code: string;
  /** The public names that it holds. */
  readonly exports: string[];
  readonly requires: string[];
}

type Homes = Map<Declaration, string>;

/** What a module declares, and what it takes from others. */
interface Plan {
  readonly name: string;
  readonly held: Declaration[];
  readonly imports: Declaration[];
}

function planOf(name: string, declarations: Declaration[], homes: Homes): Plan {
  const isForeign = (declaration: Declaration): boolean => (homes.get(declaration) ?? name) !== name;
  const held = reach(
    declarations.filter((declaration) => homes.get(declaration) === name),
    isForeign,
  );
  // The minifier inlines a number only into the code after it. A function becomes a variable, so it must come
  // before whatever calls it while the module loads.
  const ofKind = (kind: string): Declaration[] =>
    declarations.filter((one) => held.has(one) && one.kind === kind);
  return {
    name,
    held: ["number", "function", "object"].flatMap(ofKind),
    imports: [...new Set([...held].flatMap(({ uses }) => uses.filter(isForeign)))],
  };
}

/**
 * Gives each declaration that must exist only once its module. The rest have none, and are copied to the modules
 * that use them: numbers, and helper functions that their own file's module would only carry for others.
 */
function assignHomes(declarations: Declaration[]): Homes {
  const homes: Homes = new Map();
  for (const declaration of declarations) {
    if (!declaration.exportedAs.length && declaration.kind !== "object") continue;
    const part = partOf(declaration);
    if (!part) throw new Error(`${declaration.file} is in no module: add it to tools/espruino/parts.ts`);
    homes.set(declaration, part);
  }
  for (const part of Object.keys(PARTS))
    for (const declaration of planOf(part, declarations, homes).held)
      if (declaration.kind === "function" && partOf(declaration) === part) homes.set(declaration, part);
  return homes;
}

/** A declaration as a variable that is also assigned to `targets`. If only they use it, the minifier drops it. */
function assigning({ name, code, kind }: Declaration, targets: string[]): string {
  if (kind !== "function" && !targets.length) return code;
  const start = `var ${name} = `;
  const value =
    kind === "function" ? `${code.replace(`function ${name}(`, "function (")};` : code.slice(start.length);
  return start + targets.map((target) => `${target} = `).join("") + value;
}

function writeModule(
  { name, held, imports }: Plan,
  homes: Homes,
  keysOf: (one: Declaration) => string[],
): Module {
  const ownKeys = (declaration: Declaration): string[] =>
    homes.get(declaration) === name ? keysOf(declaration) : [];
  const requires = [...new Set(imports.map((used) => homes.get(used) ?? ""))];
  // The last import's variable first holds the module, which saves a block.
  const importing = (required: string): string => {
    const taken = imports.filter((used) => homes.get(used) === required);
    const holder = taken[taken.length - 1].name;
    const variables = taken.map((used) => `${used.name} = ${holder}.${keysOf(used)[0]}`);
    return `var ${holder} = require("${required}"), ${variables.join(", ")};`;
  };
  // A short alias for `exports` pays from the fourth use.
  const aliased = held.flatMap(ownKeys).length > 3;
  const target = aliased ? "$exports" : "exports";
  const source = [
    aliased ? "var $exports = exports;" : "",
    ...requires.map(importing),
    ...held.map((declaration) =>
      assigning(
        declaration,
        ownKeys(declaration).map((key) => `${target}.${key}`),
      ),
    ),
  ];
  return {
    code: lower(source.join("\n"), { minify: true }),
    exports: held.flatMap(({ exportedAs }) => exportedAs),
    requires,
  };
}

function checkAcyclic(modules: Map<string, Module>, name: string, path: string[] = []): void {
  if (path.includes(name)) throw new Error(`modules require each other: ${[...path, name].join(" > ")}`);
  for (const required of modules.get(name)?.requires ?? []) checkAcyclic(modules, required, [...path, name]);
}

/** The modules, by name. Members that have one of `privateNames` get a short one. */
export async function buildModules(privateNames: readonly string[]): Promise<Map<string, Module>> {
  const declarations = await readDeclarations(privateNames);
  const homes = assignHomes(declarations);
  const plans = Object.keys(PARTS)
    .map((name) => planOf(name, declarations, homes))
    .filter(({ held }) => held.length);
  // What modules share but users do not see goes by a short name, which takes one block.
  const shared = [...new Set(plans.flatMap(({ imports }) => imports))].filter(
    ({ exportedAs }) => !exportedAs.length,
  );
  const keysOf = (declaration: Declaration): string[] =>
    shared.includes(declaration) ? [`$${shared.indexOf(declaration).toString(36)}`] : declaration.exportedAs;
  const modules = new Map(plans.map((plan) => [plan.name, writeModule(plan, homes, keysOf)]));
  for (const name of modules.keys()) checkAcyclic(modules, name);
  return modules;
}
