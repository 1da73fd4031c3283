import type * as t from "@babel/types";
import { type Path, types, type Visitor } from "./babel.js";
import { methodsAssignedBy } from "./engine-helpers.js";
import { declareFirst, firstDeclaration } from "./scopes.js";

/** Moves the methods that a statement assigns to the class just before it into that class. */
function foldMethods(path: Path<t.ExpressionStatement>): void {
  const [name, methods] = methodsAssignedBy(path.node) ?? [];
  const before = types.isProgram(path.parent) && path.parent.body[(path.key as number) - 1];
  const last = before && types.isVariableDeclaration(before) ? before.declarations.at(-1) : undefined;
  if (!methods || !types.isIdentifier(last?.id, { name }) || !types.isClassExpression(last.init)) return;
  if (!types.matchesPattern((path.node.expression as t.CallExpression).callee, "Object.assign")) return;
  const folded = methods.properties.flatMap((one) => {
    if (!types.isObjectProperty(one, { computed: false }) || !types.isIdentifier(one.key)) return [];
    const isPlain =
      types.isFunctionExpression(one.value, { id: null }) && types.isValidIdentifier(one.key.name);
    const { params, body } = one.value as t.FunctionExpression;
    return isPlain ? [types.classMethod("method", one.key, params, body)] : [];
  });
  if (folded.length < methods.properties.length) return;
  last.init.body.body.push(...folded);
  path.remove();
}

/** Saves bytes that the minifier leaves: a variable that it renames is shorter than `this` or `void 0`. */
export const shorten: Visitor = {
  Program: {
    exit(path) {
      const uses: Path[] = [];
      path.traverse({
        UnaryExpression(use) {
          if (use.node.operator === "void" && types.isNumericLiteral(use.node.argument)) uses.push(use);
        },
      });
      // The variable takes a block.
      if (uses.length < 5) return;
      const alias = path.scope.generateUidIdentifier("undefined");
      for (const use of uses) use.replaceWith(types.cloneNode(alias));
      declareFirst(path.node.body, [types.variableDeclarator(alias)]);
    },
  },
  ExpressionStatement: { exit: foldMethods },
  NewExpression(path) {
    const { callee, arguments: args } = path.node;
    if (
      types.isIdentifier(callee) &&
      /^(Error|RegExp)$/.test(callee.name) &&
      !path.scope.getBinding(callee.name)
    )
      path.replaceWith(types.callExpression(callee, args));
  },
  Function: {
    exit(path) {
      if (types.isArrowFunctionExpression(path.node)) return;
      const uses: Path[] = [];
      path.traverse({ Function: (inner) => inner.skip(), ThisExpression: (use) => void uses.push(use) });
      const { body } = path.node.body;
      if (3 * uses.length <= (firstDeclaration(body) ? "t=this," : "var t=this;").length) return;
      const alias = path.scope.generateUidIdentifier("self");
      for (const use of uses) use.replaceWith(types.cloneNode(alias));
      declareFirst(body, [types.variableDeclarator(alias, types.thisExpression())]);
    },
  },
};
