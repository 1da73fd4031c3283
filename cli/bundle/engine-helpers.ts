// Three of the library's helpers serve XS. On Espruino each would take RAM and do nothing, so their calls are undone.
import type * as t from "@babel/types";
import { type Path, types, type Visitor } from "./babel.js";

/** The class to which a statement such as `Object.assign(Uart.prototype, { read })` gives methods, and those methods. */
export function methodsAssignedBy(statement: t.Node): [string, t.ObjectExpression] | undefined {
  if (!types.isExpressionStatement(statement) || !types.isCallExpression(statement.expression))
    return undefined;
  const [target, methods] = statement.expression.arguments;
  const isPrototype =
    types.isMemberExpression(target) && types.isIdentifier(target.property, { name: "prototype" });
  return isPrototype && types.isIdentifier(target.object) && types.isObjectExpression(methods)
    ? [target.object.name, methods]
    : undefined;
}

function isUnset({ node, scope }: Path): boolean {
  const declarator = types.isIdentifier(node) && scope.getBinding(node.name)?.path.node;
  return !!declarator && types.isVariableDeclarator(declarator) && types.isUnaryExpression(declarator.init);
}

/** `isLibrary` tells the library's code from an app's, which may have functions of the same names. */
export function withoutEngineHelpers(isLibrary: (node: t.Node) => boolean): Visitor {
  return {
    CallExpression: {
      exit(path) {
        const { callee, arguments: args } = path.node;
        if (!types.isIdentifier(callee) || !isLibrary(path.node)) return;
        // The bundler numbers a name that is taken.
        const name = callee.name.replace(/\d+$/, "");
        if (name === "constant") path.replaceWith(args[0]);
        if (name === "inFront" && isUnset(path.get("arguments.0"))) path.replaceWith(args[1]);
        if (name !== "useAsMethods") return;
        path.node.callee = types.memberExpression(types.identifier("Object"), types.identifier("assign"));
        // Espruino has no fronts for methods, so those would be assigned to themselves.
        const [owner, methods] = methodsAssignedBy(path.parent) ?? [];
        const isKernel = ({ value }: t.ObjectProperty): boolean =>
          !types.matchesPattern(value, `${owner}.prototype`, true);
        if (methods) methods.properties = (methods.properties as t.ObjectProperty[]).filter(isKernel);
        if (!methods?.properties.length) path.parentPath.remove();
      },
    },
  };
}
