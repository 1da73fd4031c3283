// Rewrites what Espruino parses but runs wrongly.
import type * as t from "@babel/types";
import { type Path, types, type Visitor } from "./babel.js";
import { declareFirst, endsInBareReturn, lateFunctions, variablesNeedingHoisting } from "./scopes.js";

const member = (object: t.Expression, name: string): t.Expression =>
  types.memberExpression(object, types.identifier(name));

const callsSuper = ({ callee }: t.CallExpression): boolean =>
  types.isSuper(types.isMemberExpression(callee) ? callee.object : callee);

/** Espruino resolves `super` from the instance, not from the class that it is written in. */
function callBaseDirectly(path: Path<t.CallExpression>): void {
  const { callee } = path.node;
  if (!callsSuper(path.node)) return;
  const isMethod = types.isMemberExpression(callee);
  const method = path.findParent(({ node }) => types.isClassMethod(node)) as Path<t.ClassMethod> | null;
  const owner = method?.parentPath.parentPath as Path<t.Class> | undefined;
  // Any other `super` stays, and the check refuses it.
  if (!method || !types.isIdentifier(owner?.node.superClass)) return;
  const base = types.cloneNode(owner.node.superClass);
  const nearest = path.scope.getBinding(base.name);
  if (nearest && nearest !== owner.scope.getBinding(base.name)) nearest.scope.rename(base.name);
  const holder = method.node.static ? base : member(base, "prototype");
  path.node.callee = member(
    isMethod ? types.memberExpression(holder, callee.property, callee.computed) : base,
    path.node.extra?.applies ? "apply" : "call",
  );
  path.node.arguments.unshift(types.thisExpression());
}

/** It is changed in place, so that Babel does not visit it again. */
function restoreForOf({ node }: Path<t.ForInStatement>): void {
  if (node.extra?.overValues) Object.assign(node, { type: "ForOfStatement" });
}

/** Runs with the plugins that lower syntax. */
export const mendSource: Visitor = {
  // A class expression's own name is not visible in its methods.
  ClassExpression(path) {
    const { node, scope } = path;
    if (!node.id) return;
    const holder = path.findParent((parent) => !types.isAssignmentExpression(parent.node))?.node;
    if (!types.isVariableDeclarator(holder) || !types.isIdentifier(holder.id)) return;
    scope.rename(node.id.name, holder.id.name);
    node.id = null;
  },
  // Babel can lower a spread in a call of `super` only along with the whole class.
  CallExpression({ node }) {
    if (!callsSuper(node) || !node.arguments.some((argument) => types.isSpreadElement(argument))) return;
    node.arguments = [types.arrayExpression(node.arguments as t.SpreadElement[])];
    node.extra = { ...node.extra, applies: true };
  },
  // Espruino's own loop over a typed array takes half the time. As `for...in`, it gets past Babel.
  ForOfStatement(path) {
    const { left, right, body } = path.node;
    if (
      !types.isNewExpression(right) ||
      !types.isIdentifier(right.callee) ||
      !/\dArray$/.test(right.callee.name)
    )
      return;
    path.replaceWith(Object.assign(types.forInStatement(left, right, body), { extra: { overValues: true } }));
  },
  Program: {
    exit: (path) => path.traverse({ CallExpression: callBaseDirectly, ForInStatement: restoreForOf }),
  },
};

function hoist(path: Path, block: t.Program | t.BlockStatement): void {
  const variables = variablesNeedingHoisting(path).map(({ identifier }) =>
    types.variableDeclarator(types.identifier(identifier.name)),
  );
  const late = lateFunctions(block.body);
  block.body = [...late, ...block.body.filter((statement) => !late.includes(statement))];
  if (variables.length) declareFirst(block.body, variables);
}

function literal(raw: string): t.NumericLiteral {
  return Object.assign(types.numericLiteral(Number(raw)), { extra: { raw, rawValue: Number(raw) } });
}

/** Espruino reads 1e3 as a float, and 21.5625 not even exactly. One division of whole numbers rounds correctly. */
function mendNumber(path: Path<t.NumericLiteral>): void {
  const { value, extra } = path.node;
  if (Number.isInteger(value)) {
    // A number past 32 bits is a float anyway, and whole digits times ten stay exact.
    const isExact =
      value > 0xffffffff && Number.isSafeInteger(value) && /^\d+e\d+$/i.test(String(extra?.raw));
    if (extra && !isExact && /^[\d.]+e/i.test(String(extra.raw))) extra.raw = String(value);
    return;
  }
  const [mantissa, exponent] = value.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const scale = digits.length - 1 - Number(exponent);
  if (path.key === "key" || !Number.isSafeInteger(Number(digits)) || scale > 22) return;
  path.replaceWith(types.binaryExpression("/", literal(digits), literal(`1e${scale}`)));
  path.skip();
}

/** Runs last, because Babel and the minifier write these forms too. */
export const mendOutput: Visitor = {
  Program: (path) => hoist(path, path.node),
  Function(path) {
    if (types.isBlockStatement(path.node.body)) hoist(path, path.node.body);
  },
  // The minifier can move a `this` into an arrow, which may lose it.
  ArrowFunctionExpression(path) {
    let usesThis = false;
    path.traverse({ Function: (inner) => inner.skip(), ThisExpression: () => void (usesThis = true) });
    if (usesThis) path.arrowFunctionToExpression();
  },
  // `extends` takes only a name.
  ClassExpression: {
    exit(path) {
      const { superClass } = path.node;
      if (!superClass || types.isIdentifier(superClass)) return;
      const base = (path.node.superClass = path.scope.generateUidIdentifier("base"));
      const body = types.blockStatement([types.returnStatement(path.node)]);
      path.replaceWith(types.callExpression(types.functionExpression(null, [base], body), [superClass]));
      path.skip();
    },
  },
  // Without braces, an `if` in the body takes the semicolon that `do` then looks for.
  DoWhileStatement({ node }) {
    if (!types.isBlockStatement(node.body)) node.body = types.blockStatement([node.body]);
  },
  // Built-in methods are found on values, but not on their prototypes.
  MemberExpression({ node, parent }) {
    if (types.isAssignmentExpression(parent) && parent.left === node) return;
    if (types.matchesPattern(node.object, "String.prototype")) node.object = types.stringLiteral("");
    else if (types.matchesPattern(node.object, "Array.prototype")) node.object = types.arrayExpression();
  },
  ReturnStatement(path) {
    if (endsInBareReturn(path)) path.node.argument = types.unaryExpression("void", types.numericLiteral(0));
  },
  NumericLiteral: mendNumber,
};
