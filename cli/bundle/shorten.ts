import { type Path, types, type Visitor } from "./babel.js";
import { declareFirst, firstDeclaration } from "./scopes.js";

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
