// A bundler drops unused classes, but not unused methods. Each costs ROM, and so does every built-in that it names.
import { type AnyNode, parse, type Program } from "acorn";
import { full } from "acorn-walk";

/** The engine, or a driver that is handed one of our objects, may call these. */
const CALLED_FROM_OUTSIDE = ["constructor", "close", "then", "toJSON", "toString", "valueOf"];

export const parseModule = (code: string): Program =>
  parse(code, { ecmaVersion: "latest", sourceType: "module" });

/** A name by which code could reach a member, and where it stands. */
interface Mention {
  readonly name: string;
  readonly at: number;
}

function mentionsIn(program: Program): Mention[] {
  const mentions: Mention[] = [];
  const add = (name: string, { start }: AnyNode): void => void mentions.push({ name, at: start });
  full(program, (node: AnyNode) => {
    if (node.type === "MemberExpression" && node.property.type === "Identifier")
      add(node.property.name, node);
    else if (node.type === "Literal" && typeof node.value === "string") add(node.value, node);
    else if (node.type === "ObjectPattern")
      for (const one of node.properties)
        if (one.type === "Property" && one.key.type === "Identifier") add(one.key.name, one);
  });
  return mentions;
}

export const membersNamedIn = (code: string): string[] =>
  mentionsIn(parseModule(code)).map(({ name }) => name);

/** The methods that a node declares: those of a class, or the kernels that a call makes methods. */
function methodsOf(node: AnyNode): readonly AnyNode[] {
  if (node.type === "ClassBody") return node.body.filter(({ type }) => type === "MethodDefinition");
  const isInstaller =
    node.type === "CallExpression" &&
    node.callee.type === "Identifier" &&
    node.callee.name === "useAsMethods";
  return isInstaller && node.arguments[1]?.type === "ObjectExpression" ? node.arguments[1].properties : [];
}

/** Returns `library` without the methods that neither `outside` nor its own reachable code names. */
export function withoutUnusedMethods(library: string, outside: readonly string[]): string {
  const program = parseModule(library);
  const mentions = mentionsIn(program);
  let unused: { name: string; start: number; end: number }[] = [];
  full(program, (node: AnyNode) => {
    for (const method of methodsOf(node))
      if ("computed" in method && "key" in method && !method.computed && method.key.type === "Identifier")
        unused.push({ name: method.key.name, start: method.start, end: method.end });
  });
  for (let before = -1; before !== unused.length;) {
    before = unused.length;
    const reached = mentions.filter(({ at }) => !unused.some(({ start, end }) => at >= start && at < end));
    const used = new Set([...CALLED_FROM_OUTSIDE, ...outside, ...reached.map(({ name }) => name)]);
    unused = unused.filter(({ name }) => !used.has(name));
  }
  let result = "";
  let copied = 0;
  for (const { start, end } of unused.sort((a, b) => a.start - b.start)) {
    if (start < copied) continue;
    result += library.slice(copied, start);
    copied = library[end] === "," ? end + 1 : end;
  }
  return result + library.slice(copied);
}
