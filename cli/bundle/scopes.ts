// Espruino hoists nothing: a name exists only once its declaration has run.
import type * as t from "@babel/types";
import { type Binding, type Path, types } from "./babel.js";

const startOf = (path: Path): number => path.node.start ?? 0;
const endOf = (path: Path): number => path.node.end ?? 0;

/** Whether `declarator`, a `var`, runs before every use of its binding. */
function runsFirst(declarator: Path, uses: Path[]): boolean {
  const declaration = declarator.parentPath;
  const inLoopHead = declaration.key === "init" || declaration.key === "left";
  const statement = inLoopHead ? declaration.parentPath : declaration;
  // `if (a) var b` covers only itself. A statement in a list also covers what follows it.
  const region = statement.inList ? statement.parentPath : statement;
  // The minifier leaves declarations behind a `return`, where they never run.
  const earlier = types.isBlock(statement.parent)
    ? statement.parent.body.slice(0, statement.key as number)
    : [];
  if (earlier.some((one) => types.isCompletionStatement(one))) return uses.length === 0;
  const owner = declarator.getFunctionParent()?.node;
  return uses.every((use) => {
    if (startOf(use) < startOf(region) || endOf(use) > endOf(region)) return false;
    // An inner function looks the name up when it is called, which is later.
    return startOf(use) >= startOf(declarator) || use.getFunctionParent()?.node !== owner;
  });
}

/** The `var` bindings of a function or program that are used where their declaration may not have run. */
export function variablesNeedingHoisting(path: Path): Binding[] {
  return Object.values(path.scope.bindings).filter(
    (binding) =>
      binding.kind === "var" &&
      types.isVariableDeclarator(binding.path.node) &&
      !runsFirst(binding.path, [...binding.referencePaths, ...binding.constantViolations]),
  );
}

/** The index of the first statement that is not a function declaration, or the count if there is none. */
function afterFunctions(statements: t.Statement[]): number {
  const index = statements.findIndex((statement) => !types.isFunctionDeclaration(statement));
  return index < 0 ? statements.length : index;
}

/** The function declarations that come after some other kind of statement. */
export function lateFunctions(statements: t.Statement[]): t.Statement[] {
  return statements
    .slice(afterFunctions(statements))
    .filter((statement) => types.isFunctionDeclaration(statement));
}

/** The `var` declaration that runs before any other statement, if there is one. */
export function firstDeclaration(statements: t.Statement[]): t.VariableDeclaration | undefined {
  const statement = statements[afterFunctions(statements)];
  const first = types.isForStatement(statement) ? statement.init : statement;
  return types.isVariableDeclaration(first) ? first : undefined;
}

/** Declares `variables` before any statement runs. */
export function declareFirst(statements: t.Statement[], variables: t.VariableDeclarator[]): void {
  const first = firstDeclaration(statements);
  if (first) first.declarations.unshift(...variables);
  else statements.splice(afterFunctions(statements), 0, types.variableDeclaration("var", variables));
}

/** Whether a bare `return` is its function's last token. Espruino stores no closing brace, and looks for a value. */
export function endsInBareReturn(path: Path<t.ReturnStatement>): boolean {
  const owner = path.getFunctionParent();
  return !!owner && endOf(path) - startOf(path) === "return".length && endOf(path) === endOf(owner) - 1;
}
