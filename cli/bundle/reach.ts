// Finds what a bundled app can reach of the library. Members are matched by name, whatever object they are taken from.
import type * as t from "@babel/types";
import { type Path, types } from "./babel.js";
import { methodsAssignedBy } from "./engine-helpers.js";
import type { Library } from "./library.js";
import { hidesNames, isOfPlatform, nameIn, showsNames } from "./mentions.js";

/** The interpreter may call these. */
const CALLED_BY_ESPRUINO = ["then", "toJSON", "toString", "valueOf"];

/** What is kept or dropped whole: a top-level statement without its methods, or one method. */
interface Unit {
  readonly path: Path;
  /** The top-level name that must be in use for it to stay. An app's own statements have none. */
  readonly owner?: string;
  /** For a method, its name, which must be mentioned too. */
  readonly method?: string;
}

function classIn(statement: t.Node): t.ClassExpression | undefined {
  const value = types.isVariableDeclaration(statement) ? statement.declarations[0].init : undefined;
  return types.isClassExpression(value) ? value : undefined;
}

function unitsOf(statement: Path, library: Library): Unit[] {
  const { node } = statement;
  const assigned = methodsAssignedBy(node);
  const names = assigned ? [assigned[0]] : Object.keys(types.getOuterBindingIdentifiers(node));
  if (!library.holds(node) || names.length !== 1) return [{ path: statement }];
  const [owner] = names;
  const list = assigned
    ? "expression.arguments.1.properties"
    : classIn(node) && "declarations.0.init.body.body";
  const methods = (list ? (statement.get(list) as unknown as Path[]) : []).filter(
    (one) =>
      assigned || (types.isClassMethod(one.node) && !one.node.static && one.node.kind !== "constructor"),
  );
  return [{ path: statement, owner }, ...methods.map((path) => ({ path, owner, method: nameIn(path.node) }))];
}

/** Whether a value is written here and the old one goes nowhere else, as in `a = 1` or the statement `a++`. */
function isAssigned({ key, parent, parentPath }: Path): boolean {
  const isChanged =
    types.isUpdateExpression(parent) || (types.isAssignmentExpression(parent) && key === "left");
  return isChanged && (parent.operator === "=" || types.isExpressionStatement(parentPath.parent));
}

export class Reach {
  /** The top-level names in use. */
  readonly variables = new Set<string>();
  /** The names of the members that are read or called. */
  readonly members = new Set(CALLED_BY_ESPRUINO);
  /** Those that the app's own code mentions. */
  readonly appNames = new Set<string>();
  /** Each `this.name` that the library assigns to, or whose member it assigns to. Neither makes the field needed. */
  readonly stores: Path[] = [];
  readonly unreached: Path[];
  /** Whether members may be used that nothing names, and whether the app may list an object's fields. */
  hasHiddenUses = false;
  listsFields = false;

  private readonly program: Path;
  private readonly library: Library;
  /** The classes that declare a method of each name. */
  private readonly declarers = new Map<string, Set<string | undefined>>();
  private readonly bases = new Map<string, string>();
  /** The classes that may have instances of their own, not only subclasses. */
  private readonly concrete = new Set<string>();
  private readonly calledOnSuper = new Set<string>();

  constructor(program: Path, library: Library) {
    this.program = program;
    this.library = library;
    const units = program.get("body").flatMap((statement) => unitsOf(statement, library));
    for (const { path, owner, method } of units) {
      if (method) this.declarers.set(method, new Set(this.declarers.get(method)).add(owner));
      const base = classIn(path.node)?.superClass;
      if (owner && types.isIdentifier(base)) this.bases.set(owner, base.name);
    }
    const nodes = new Set(units.map(({ path }) => path.node));
    const waiting = new Set(units);
    for (let before = 0; before !== waiting.size;) {
      before = waiting.size;
      for (const unit of waiting) {
        if (!this.isNeeded(unit)) continue;
        const isApp = !library.holds(unit.path.node);
        waiting.delete(unit);
        unit.path.traverse({
          enter: (path) => (nodes.has(path.node) ? path.skip() : this.note(path, isApp)),
        });
      }
    }
    this.unreached = [...waiting].map(({ path }) => path);
  }

  private isNeeded({ owner, method }: Unit): boolean {
    if (owner && !this.variables.has(owner)) return false;
    if (!method || this.calledOnSuper.has(method)) return true;
    if (!this.members.has(method) && (!this.hasHiddenUses || this.library.publicIn[method]?.length === 0))
      return false;
    return [...this.concrete].some((name) => this.declarerOf(name, method) === owner);
  }

  /** The class whose `method` an instance of the class `name` has. */
  private declarerOf(name: string | undefined, method: string): string | undefined {
    const declares = this.declarers.get(method)?.has(name);
    return !name || declares ? name : this.declarerOf(this.bases.get(name), method);
  }

  private note(path: Path, isApp: boolean): void {
    const { node, parent } = path;
    const name = nameIn(node);
    if (isApp && hidesNames(path)) this.hasHiddenUses = true;
    if (isApp && showsNames(path)) this.listsFields = true;
    if (name !== undefined) {
      if (isApp) this.appNames.add(name);
      if ("object" in node && types.isSuper(node.object)) this.calledOnSuper.add(name);
      if (!isApp && this.isStore(path, name)) this.stores.push(path);
      else if (isApp || !(types.isObjectExpression(parent) || isOfPlatform(path))) this.members.add(name);
    } else if (types.isIdentifier(node) && (types.isReferenced(node, parent) || path.key === "left")) {
      if (path.scope.getBinding(node.name)?.scope !== this.program.scope) return;
      const givesMethods = methodsAssignedBy(path.parentPath.parentPath.parent)?.[0] === node.name;
      this.variables.add(node.name);
      if (isApp || (path.key !== "superClass" && !givesMethods)) this.concrete.add(node.name);
    }
  }

  private isStore(path: Path, name: string): boolean {
    const { node, parent } = path;
    return (
      types.isMemberExpression(node) &&
      types.isThisExpression(node.object) &&
      (isAssigned(path) ||
        (path.key === "object" && nameIn(parent) !== undefined && isAssigned(path.parentPath))) &&
      !this.declarers.has(name)
    );
  }
}
