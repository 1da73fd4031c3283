// XS's linker leaves string literals in ROM only in modules that are not preloaded. A preloaded function copies
// a literal to the heap each time it evaluates one, so even `typeof n !== "number"` allocates. A module-level
// constant is evaluated once, at build time.
import { type AnyNode, parse } from "acorn";
import { ancestor } from "acorn-walk";

const isFunction = (node: AnyNode): boolean => /Function(Declaration|Expression)$/.test(node.type);

/** Constructors, throws and functions tagged `@allocates` may allocate, and each constant costs ROM in every function that uses it. */
function runsAfterConstruction(ancestors: AnyNode[], tagged: ReadonlySet<number>): boolean {
  const at = ancestors.map(isFunction).lastIndexOf(true);
  const owner = ancestors[at - 1];
  if (!owner || (owner.type === "MethodDefinition" && owner.kind === "constructor")) return false;
  // A tagged method, such as `subscribe`, may allocate on some of its paths only.
  if (tagged.has((owner.type === "ExportNamedDeclaration" ? owner : ancestors[at]).start)) return false;
  return !ancestors.slice(at).some((node) => node.type === "ThrowStatement");
}

/** The compiler needs these as literals: a directive, a template's tag, and the name of a C function. */
function mustStayLiteral(parent: AnyNode): boolean {
  return (
    (parent.type === "ExpressionStatement" && parent.directive !== undefined) ||
    parent.type === "TaggedTemplateExpression" ||
    (parent.type === "CallExpression" &&
      parent.callee.type === "Identifier" &&
      /^[nN]ative$/.test(parent.callee.name))
  );
}

/** Returns `code` with the string literals of its functions moved into constants at its top. */
export function hoistStrings(code: string): string {
  const found: { start: number; end: number; text: string }[] = [];
  const tagged = new Set([...code.matchAll(/@allocates\s*\*\/\s*/g)].map((tag) => tag.index + tag[0].length));
  const visit = (node: AnyNode, text: unknown, ancestors: AnyNode[]): void => {
    if (
      typeof text === "string" &&
      runsAfterConstruction(ancestors, tagged) &&
      !mustStayLiteral(ancestors[ancestors.length - 2])
    )
      found.push({ start: node.start, end: node.end, text });
  };
  ancestor(parse(code, { ecmaVersion: "latest", sourceType: "module" }), {
    Literal: (node, _, ancestors) => visit(node, node.value, ancestors),
    TemplateLiteral: (node, _, ancestors) =>
      visit(node, node.expressions.length ? undefined : node.quasis[0].value.cooked, ancestors),
  });

  let prefix = "$text";
  while (code.includes(prefix)) prefix += "_";
  const names = new Map<string, string>();
  let body = "";
  let copied = 0;
  for (const { start, end, text } of found.sort((a, b) => a.start - b.start)) {
    if (!names.has(text)) names.set(text, `${prefix}${names.size}`);
    // A quote may touch a keyword, where a name may not.
    body += code.slice(copied, start) + (/\w/.test(code[start - 1]) ? " " : "") + names.get(text);
    if (/\w/.test(code[end] ?? "")) body += " ";
    copied = end;
  }
  const constants = [...names].map(([text, name]) => `const ${name} = ${JSON.stringify(text)};\n`);
  return constants.join("") + body + code.slice(copied);
}
