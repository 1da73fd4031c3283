import { type Path, types, type Visitor } from "./babel.js";
import { declareFirst, firstDeclaration } from "./scopes.js";

/** Saves bytes: a variable that the minifier renames is three characters shorter than `this`. */
export const aliasThis: Visitor = {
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
