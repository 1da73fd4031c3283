import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { dirname, relative, resolve } from "node:path";
import { root } from "../files.js";

/** Lowest first. A folder may import from itself and from the rows above its own. */
const LAYERS = [
  ["kernels"],
  ["src/io", "src/buffer", "src/index"],
  ["src/hal"],
  ["src/codec"],
  ["src/uart", "src/flash", "src/i2c"],
  ["src/at", "src/modbus", "src/console", "src/hil", "src/async"],
  ["targets/sim"],
  ["targets/moddable", "targets/espruino", "targets/node"],
  ["hardware-test"],
  ["devtools"],
  ["examples"],
  ["cli", "bench"],
];
/** These make up one entry point, and import each other. */
const CORE = LAYERS[1];

function placeOf(path: string): { level: number; folder: string } | undefined {
  for (const [level, folders] of LAYERS.entries()) {
    const folder = folders.find((name) => path.startsWith(`${name}/`) || path.startsWith(`${name}.`));
    if (folder) return { level, folder };
  }
  return undefined;
}

export const layers: TSESLint.RuleModule<"refused"> = {
  defaultOptions: [],
  meta: { type: "problem", schema: [], messages: { refused: "{{reason}}" } },
  create(context) {
    const from = placeOf(relative(root, context.filename));
    const portable = /^(kernels|src|targets\/sim)/.test(from?.folder ?? "");

    function check({ source }: { source: TSESTree.Node | null }): void {
      if (!from || source?.type !== "Literal" || typeof source.value !== "string") return;
      const report = (reason: string): void =>
        context.report({ node: source, messageId: "refused", data: { reason } });
      if (source.value === "#bytes" && from.folder === "kernels") return;
      if (source.value === "#kernels") {
        if (from.folder === "kernels") report("A kernel imports its siblings, never the chosen set.");
        return;
      }
      if (!source.value.startsWith(".")) {
        if (portable) report("Portable code names no platform and has no dependency.");
        else if (from.folder.startsWith("targets") && /^steadyio(\/|$)/.test(source.value))
          report("A target imports the library by relative path.");
        return;
      }
      const to = placeOf(relative(root, resolve(dirname(context.filename), source.value)));
      if (!to || to.folder === from.folder || (CORE.includes(from.folder) && CORE.includes(to.folder)))
        return;
      if (to.level >= from.level)
        report(`Imports point down only: ${from.folder} may not import ${to.folder}.`);
      else if (from.folder === "examples") report("An example imports the public entry points, as users do.");
    }

    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
