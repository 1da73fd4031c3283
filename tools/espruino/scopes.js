// Espruino hoists nothing: a name exists only once its declaration has run.

/** Whether `declarator`, a `var`, runs before every use of its binding. */
function runsFirst(declarator, uses) {
  const declaration = declarator.parentPath;
  const inLoopHead = declaration.key === "init" || declaration.key === "left";
  const statement = inLoopHead ? declaration.parentPath : declaration;
  // `if (a) var b` covers only itself. A statement in a list also covers what follows it.
  const region = (statement.inList ? statement.parentPath : statement).node;
  const owner = declarator.getFunctionParent()?.node;
  return uses.every((use) => {
    if (use.node.start < region.start || use.node.end > region.end) return false;
    // An inner function looks the name up when it is called, which is later.
    return use.node.start >= declarator.node.start || use.getFunctionParent()?.node !== owner;
  });
}

/** The `var` bindings of a function or program that are used where their declaration may not have run. */
export function variablesNeedingHoisting(path) {
  return Object.values(path.scope.bindings).filter(
    (binding) =>
      binding.kind === "var" &&
      binding.path.isVariableDeclarator() &&
      !runsFirst(binding.path, [...binding.referencePaths, ...binding.constantViolations]),
  );
}

/** The function declarations among `statements` that come after some other kind of statement. */
export function lateFunctions(statements) {
  const isFunction = (statement) => statement.type === "FunctionDeclaration";
  const firstOther = statements.findIndex((statement) => !isFunction(statement));
  return firstOther < 0 ? [] : statements.slice(firstOther).filter(isFunction);
}
