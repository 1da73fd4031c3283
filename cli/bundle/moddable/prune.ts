// A bundler drops unused classes, but not unused methods. Each costs ROM, and so does every built-in that it names.
import { type AnyNode, parse, type Program } from "acorn";
import { full } from "acorn-walk";

/** The engine, or a driver that is handed one of our objects, may call these. */
const CALLED_FROM_OUTSIDE = ["constructor", "close", "then", "toJSON", "toString", "valueOf"];

export const parseModule = (code: string): Program =>
  parse(code, { ecmaVersion: "latest", sourceType: "module" });

/** Every name by which `code` could reach a member. */
export function membersNamedIn(code: string): string[] {
  const names: string[] = [];
  full(parseModule(code), (node: AnyNode) => {
    if (node.type === "MemberExpression" && node.property.type === "Identifier")
      names.push(node.property.name);
    else if (node.type === "Literal" && typeof node.value === "string") names.push(node.value);
    else if (node.type === "ObjectPattern")
      for (const one of node.properties)
        if (one.type === "Property" && one.key.type === "Identifier") names.push(one.key.name);
  });
  return names;
}

/** The methods that a node declares: those of a class, or the kernels that a call makes methods. */
function methodsOf(node: AnyNode): readonly AnyNode[] {
  if (node.type === "ClassBody") return node.body.filter(({ type }) => type === "MethodDefinition");
  const isInstaller =
    node.type === "CallExpression" &&
    node.callee.type === "Identifier" &&
    node.callee.name === "useAsMethods";
  return isInstaller && node.arguments[1]?.type === "ObjectExpression" ? node.arguments[1].properties : [];
}

/** Returns `library` without the methods that neither it nor `outside` names. */
export function withoutUnusedMethods(library: string, outside: readonly string[]): string {
  const used = new Set([...CALLED_FROM_OUTSIDE, ...outside, ...membersNamedIn(library)]);
  const unused: AnyNode[] = [];
  full(parseModule(library), (node: AnyNode) => {
    for (const method of methodsOf(node))
      if (
        "key" in method &&
        !method.computed &&
        method.key.type === "Identifier" &&
        !used.has(method.key.name)
      )
        unused.push(method);
  });
  let result = "";
  let copied = 0;
  for (const { start, end } of unused.sort((a, b) => a.start - b.start)) {
    if (start < copied) continue;
    result += library.slice(copied, start);
    copied = library[end] === "," ? end + 1 : end;
  }
  return result + library.slice(copied);
}
