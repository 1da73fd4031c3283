// Whatever a script declares takes RAM on Espruino, and esbuild drops unused classes but not unused members.
import type * as t from "@babel/types";
import { type Path, transform, types } from "./babel.js";
import { methodsAssignedBy, withoutEngineHelpers } from "./engine-helpers.js";
import type { Library } from "./library.js";
import { nameIn } from "./mentions.js";
import { Reach } from "./reach.js";

export interface Pruned {
  readonly code: string;
  /** The names of members that only the library's code can see. */
  readonly shortenable: string[];
}

/** Drops a field that is never read. Only in an object that the field alone holds can a store have no effect. */
function dropField(stores: Path[]): void {
  const [inside, own] = [true, false].map((wanted) =>
    stores.filter(({ key }) => (key === "object") === wanted),
  );
  const valueOf = ({ parent }: Path): t.Expression =>
    types.isAssignmentExpression(parent) ? parent.right : types.numericLiteral(0);
  if (inside.length && !(own.length && own.every((store) => types.isNewExpression(valueOf(store))))) return;
  for (const store of [...inside.map(({ parentPath }) => parentPath), ...own])
    store.parentPath.replaceWith(valueOf(store));
}

/** Returns the names that may be shortened. */
function dropUnused(program: Path, library: Library): string[] {
  const reach = new Reach(program, library);
  // The bundler numbers a name that is taken.
  const classes = new Set(["*", ...reach.variables].flatMap((name) => [name, name.replace(/\d+$/, "")]));
  const isExposed = (name: string): boolean =>
    (reach.hasHiddenUses || reach.listsFields) && library.publicIn[name].some((owner) => classes.has(owner));
  const hidden = Object.keys(library.publicIn).filter(
    (name) => !reach.appNames.has(name) && !isExposed(name),
  );
  // In a chain of assignments, the innermost must go first.
  const stores = reach.stores.reverse();
  for (const name of new Set(stores.map(({ node }) => nameIn(node)!)))
    if (hidden.includes(name) && !reach.members.has(name))
      dropField(stores.filter(({ node }) => nameIn(node) === name));
  for (const path of reach.unreached.reverse()) path.remove();
  for (const statement of program.get("body"))
    if (library.holds(statement.node) && methodsAssignedBy(statement.node)?.[1].properties.length === 0)
      statement.remove();
  return hidden;
}

/** A field that is dropped can leave more unused. */
function dropTwice(program: Path, library: Library): string[] {
  dropUnused(program, library);
  // Babel forgets a function's binding when a property that names it is removed.
  program.scope.crawl();
  return dropUnused(program, library);
}

/** Returns `code`, a bundled app, without what it does not use of the library. */
export function prune(code: string, library: Library): Pruned {
  let shortenable: string[] = [];
  const pruned = transform(code, [
    withoutEngineHelpers((node) => library.holds(node)),
    { Program: { exit: (program) => void (shortenable = dropTwice(program, library)) } },
  ]);
  return { code: pruned, shortenable };
}
