// Finds, with no interpreter, what Espruino cannot parse, lacks, or runs wrongly.
import { type Handler, inspect, type Kind, type Path, types, type Visitor } from "./babel.js";
import { endsInBareReturn, lateFunctions, variablesNeedingHoisting } from "./scopes.js";

/** What is wrong, or something false. */
type Problem = string | false | 0 | null | undefined;

const UNSUPPORTED_NODES: { [K in Kind]?: string } = {
  AssignmentPattern: "a default value",
  RestElement: "a rest element",
  SpreadElement: "spread",
  ObjectPattern: "destructuring",
  ArrayPattern: "destructuring",
  PrivateName: "a #private member",
  OptionalMemberExpression: "?.",
  OptionalCallExpression: "?.",
  LabeledStatement: "a label",
  ClassProperty: "a class field, whose value all instances would share",
  StaticBlock: "a static block",
  Super: "super",
  BigIntLiteral: "BigInt",
  TaggedTemplateExpression: "a tagged template",
  MetaProperty: "new.target",
};
const UNSUPPORTED_OPERATORS = ["**", "**=", "??=", "||=", "&&="];
const MISSING_GLOBALS = "Symbol Map Set WeakMap WeakSet RangeError BigInt Proxy Reflect globalThis".split(
  " ",
);
const MISSING_STATICS = "Object.freeze Math.imul Math.trunc Number.isInteger ArrayBuffer.isView".split(" ");
const BUILT_IN_ERROR = /^(Type|Syntax|Reference|Internal)?Error$/;
const EXCERPT_LENGTH = 40;
const RESERVED = (
  "break case catch class const continue debugger default delete do else extends false finally for function if in " +
  "instanceof let new null of return static super switch this throw true try typeof undefined var void while"
).split(" ");

function patternProblem(pattern: string): Problem {
  const bare = pattern.replace(/\\./g, "x").replace(/\[[^\]]*\]/g, "x");
  return /[?{]|\([^)]*\||\)[*+]/.test(bare) && "a pattern with ?, {n}, a repeated group or | inside a group";
}

const operatorProblem = (operator: string): Problem => UNSUPPORTED_OPERATORS.includes(operator) && operator;
const variableProblem = (path: Path): Problem =>
  variablesNeedingHoisting(path).length && "a variable that relies on hoisting";

const RULES: { [K in Kind]?: Handler<K, Problem> } = {
  Function: (path) =>
    (path.node.async && "an async function") ||
    (path.node.generator && "a generator") ||
    variableProblem(path),
  Program: variableProblem,
  Block: ({ node }) => lateFunctions(node.body).length && "a function that relies on hoisting",
  ObjectMember: ({ node }) => node.computed && "a computed key",
  ClassMethod: ({ node: { key, computed } }) =>
    computed
      ? "a computed key"
      : types.isIdentifier(key) && RESERVED.includes(key.name) && "a method named with a reserved word",
  BinaryExpression: ({ node }) => operatorProblem(node.operator),
  AssignmentExpression: ({ node }) => operatorProblem(node.operator),
  VariableDeclaration: ({ node }) =>
    node.kind !== "var" && `${node.kind}, which in a loop is not per iteration`,
  SwitchStatement: ({ node }) => node.cases.slice(0, -1).some(({ test }) => !test) && "a case after default",
  Class: ({ node: { superClass: base } }) =>
    base &&
    (types.isIdentifier(base)
      ? BUILT_IN_ERROR.test(base.name) && "a subclass of Error"
      : "extends without a name"),
  ClassExpression: ({ node: { id }, scope }) =>
    id && scope.getBinding(id.name)?.referencePaths.length && "a class expression that uses its own name",
  ReturnStatement: (path) => endsInBareReturn(path) && "a bare return before the closing brace",
  NewExpression: ({ node }) =>
    types.isIdentifier(node.callee) &&
    node.callee.name.endsWith("Array") &&
    types.isNumericLiteral(node.arguments[2], { value: 0 }) &&
    "a view of length 0, which is not empty",
  ThisExpression: (path) =>
    types.isArrowFunctionExpression(path.getFunctionParent()?.node) &&
    "this in an arrow function, which can be lost",
  RegExpLiteral: ({ node }) => patternProblem(node.pattern),
  StringLiteral: ({ node }) => /(?<!\\)\\u\{/.test(String(node.extra?.raw)) && "a \\u{} escape",
  MemberExpression: ({ node }) =>
    MISSING_STATICS.find((name) => types.matchesPattern(node, name)) ||
    (types.isIdentifier(node.property, { name: "copyWithin" }) && "copyWithin"),
};

/** Returns one line for each problem in `code`, a script. */
export function findProblems(code: string): string[] {
  // Code that tests for a global is taken to do without it.
  const tested = new Set([...code.matchAll(/typeof (\w+)/g)].map((match) => match[1]));
  const missingGlobal: Handler<"ReferencedIdentifier", Problem> = ({ node: { name }, scope }) =>
    MISSING_GLOBALS.includes(name) &&
    !scope.getBinding(name) &&
    !tested.has(name) &&
    (name.startsWith("Weak") ? `${name}, or a #private member` : name);

  const problems: string[] = [];
  const rules = Object.entries({ ...UNSUPPORTED_NODES, ...RULES, ReferencedIdentifier: missingGlobal });
  const visitors = rules.map(([kind, rule]): Visitor => ({
    [kind](path: Path) {
      const problem = typeof rule === "string" ? rule : (rule as (path: Path) => Problem)(path);
      const start = path.node.start ?? 0;
      if (problem) problems.push(`${problem}, at \`${code.slice(start, start + EXCERPT_LENGTH)}\``);
    },
  }));
  inspect(code, visitors);
  return problems;
}

/** Throws if Espruino cannot run `code`. */
export function assertSupported(name: string, code: string): void {
  const problems = findProblems(code);
  if (problems.length) throw new Error(`${name} uses what Espruino does not support: ${problems.join("; ")}`);
}
