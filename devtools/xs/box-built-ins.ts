// In a linked app a built-in method is a bare C pointer, and XS wraps it in a new object whenever a property is
// taken from it. So `charCodeAt.call(text, i)` allocates three slots, unless the method was wrapped at build time.
import { type AnyNode, parse } from "acorn";
import { ancestor } from "acorn-walk";

/** Matches `"".method` and `String.prototype.method`. */
const STRING_METHOD = /^(?:""|''|String\.prototype)\.(\w+)$/;

/** Returns `code` with each string method that it takes as a value replaced by a constant that wraps it once. */
export function boxBuiltIns(code: string): string {
  const found: { start: number; end: number; method: string }[] = [];
  ancestor(parse(code, { ecmaVersion: "latest", sourceType: "module" }), {
    MemberExpression(node, _, ancestors: AnyNode[]) {
      const method = STRING_METHOD.exec(code.slice(node.start, node.end))?.[1];
      const parent = ancestors[ancestors.length - 2];
      const isCalled = parent.type === "CallExpression" && parent.callee === node;
      if (method && method !== "length" && !isCalled)
        found.push({ start: node.start, end: node.end, method });
    },
  });
  for (const { start, end, method } of found.sort((a, b) => b.start - a.start))
    code = `${code.slice(0, start)} $boxed_${method}${code.slice(end)}`;
  const methods = [...new Set(found.map(({ method }) => method))];
  return methods.map((method) => `const $boxed_${method} = Object("".${method});\n`).join("") + code;
}
