/**
 * XS gives a module's constant a slot, and another in each function that names it. A number in place takes neither.
 * Returns a bundler's output without its unexported numbers, and those as esbuild's `define`.
 */
export function takeOutNumbers(code: string): { rest: string; define: Record<string, string> } {
  const exported = new Set(/^export \{([^}]*)\};\s*$(?![^])/m.exec(code)?.[1].match(/[\w$]+/g));
  const define: Record<string, string> = {};
  const rest = code.replace(
    /^const ([\w$]+) = (-?(?:0x[\da-f]+|\d[\d.e]*));\n/gm,
    (whole, name: string, value: string) => {
      if (exported.has(name)) return whole;
      define[name] = String(Number(value.replace("-", "")) * (value.startsWith("-") ? -1 : 1));
      return "";
    },
  );
  return { rest, define };
}
