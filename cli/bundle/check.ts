// Finds, with no interpreter, the syntax that Espruino cannot parse or runs wrongly.
import { type Handler, inspect, type Kind, type Path, types, type Visitor } from "./babel.js";
import { patternProblem } from "./patterns.js";
import { endsInBareReturn, lateFunctions, variablesNeedingHoisting } from "./scopes.js";

/** What is wrong, or something false. */
type Problem = string | false | 0 | null | undefined;

const PRIVATE_MEMBER = "a #private member (use TypeScript's `private`)";
const UNSUPPORTED_NODES: { [K in Kind]?: string } = {
  AssignmentPattern: "a default value",
  RestElement: "a rest element",
  SpreadElement: "spread",
  ObjectPattern: "destructuring",
  ArrayPattern: "destructuring",
  PrivateName: PRIVATE_MEMBER,
  OptionalMemberExpression: "?.",
  OptionalCallExpression: "?.",
  LabeledStatement: "a label (use a flag, or a function that returns)",
  ClassProperty: "a class field, whose value all instances would share",
  StaticBlock: "a static block",
  Super: "super",
  BigIntLiteral: "BigInt (use numbers)",
  TaggedTemplateExpression: "a tagged template (call the function)",
  MetaProperty: "new.target",
};
const UNSUPPORTED_OPERATORS = ["**", "**=", "??=", "||=", "&&="];
const BUILT_IN_ERROR = /^(Type|Syntax|Reference|Internal)?Error$/;
const EXCERPT_LENGTH = 40;
const RESERVED = (
  "break case catch class const continue debugger default delete do else extends false finally for function if in " +
  "instanceof let new null of return static super switch this throw true try typeof undefined var void while"
).split(" ");

const operatorProblem = (operator: string): Problem => UNSUPPORTED_OPERATORS.includes(operator) && operator;
const variableProblem = (path: Path): Problem =>
  variablesNeedingHoisting(path).length && "a variable that relies on hoisting";

const RULES: { [K in Kind]?: Handler<K, Problem> } = {
  Function: (path) =>
    (path.node.async && "an async function (use `then`)") ||
    (path.node.generator && "a generator (use a callback or an array)") ||
    variableProblem(path),
  Program: variableProblem,
  Block: ({ node }) => lateFunctions(node.body).length && "a function that relies on hoisting",
  ObjectMember: ({ node }) => node.computed && "a computed key",
  ClassMethod: ({ node: { key, computed } }) =>
    computed
      ? "a computed key"
      : types.isIdentifier(key) &&
        RESERVED.includes(key.name) &&
        "a method named with a reserved word (rename it)",
  BinaryExpression: ({ node }) => operatorProblem(node.operator),
  AssignmentExpression: ({ node }) => operatorProblem(node.operator),
  VariableDeclaration: ({ node }) =>
    node.kind !== "var" && `${node.kind}, which in a loop is not per iteration`,
  SwitchStatement: ({ node }) =>
    node.cases.slice(0, -1).some(({ test }) => !test) && "a case after default (put `default` last)",
  Class: ({ node: { superClass: base } }) =>
    base &&
    (types.isIdentifier(base)
      ? BUILT_IN_ERROR.test(base.name) && "a subclass of Error (add a property to an `Error`)"
      : "extends without a name"),
  ClassExpression: ({ node: { id }, scope }) =>
    id && scope.getBinding(id.name)?.referencePaths.length && "a class expression that uses its own name",
  ReturnStatement: (path) => endsInBareReturn(path) && "a bare return before the closing brace",
  NewExpression: ({ node }) =>
    types.isIdentifier(node.callee) &&
    node.callee.name.endsWith("Array") &&
    types.isNumericLiteral(node.arguments[2], { value: 0 }) &&
    "a view of length 0, which is not empty (give the constructor 0 alone)",
  ThisExpression: (path) =>
    types.isArrowFunctionExpression(path.getFunctionParent()?.node) &&
    "this in an arrow function, which can be lost",
  RegExpLiteral: ({ node }) => patternProblem(node.pattern, node.flags),
  StringLiteral: ({ node }) => /(?<!\\)\\u\{/.test(String(node.extra?.raw)) && "a \\u{} escape",
  // Lowering turns a #private member into one of these. The app's own are refused as built-ins.
  ReferencedIdentifier: ({ node: { name }, scope }) =>
    /^Weak(Map|Set)$/.test(name) && !scope.getBinding(name) && PRIVATE_MEMBER,
};

/** Syntax that Espruino cannot run, and where it is. */
export interface Located {
  readonly problem: string;
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

export function locateProblems(code: string): Located[] {
  const problems: Located[] = [];
  const visitors = Object.entries({ ...UNSUPPORTED_NODES, ...RULES }).map(([kind, rule]): Visitor => ({
    [kind](path: Path) {
      const problem = typeof rule === "string" ? rule : (rule as (path: Path) => Problem)(path);
      const { line = 1, column = 0 } = path.node.loc?.start ?? {};
      if (problem) problems.push({ problem, offset: path.node.start ?? 0, line, column });
    },
  }));
  inspect(code, visitors);
  return problems;
}

/** Returns one line for each problem in `code`, a script. */
export function findProblems(code: string): string[] {
  return locateProblems(code).map(
    ({ problem, offset }) => `${problem}, at \`${code.slice(offset, offset + EXCERPT_LENGTH)}\``,
  );
}

/** Throws if Espruino cannot run `code`. */
export function assertSupported(name: string, code: string): void {
  const problems = findProblems(code);
  if (problems.length) throw new Error(`${name} uses what Espruino does not support: ${problems.join("; ")}`);
}
