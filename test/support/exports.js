import { join } from "node:path";
import ts from "typescript";
import { root } from "../../tools/files.js";

const ENTRIES = [
  "",
  "hal/",
  "uart/",
  "flash/",
  "i2c/",
  "codec/",
  "at/",
  "modbus/",
  "console/",
  "async/",
  "hil/",
];

const isPublic = (node) =>
  !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const isExempt = (node) =>
  /@(internal|allocates)\b/.test(node.getFullText().slice(0, node.getLeadingTriviaWidth()));

/** Each exported function, and each public method and getter of an exported class, as "entry name" or "entry Class.name". */
export function synchronousExports() {
  const config = ts.getParsedCommandLineOfConfigFile(join(root, "tsconfig.json"), {}, ts.sys);
  const files = ENTRIES.map((entry) => join(root, `src/${entry}index.ts`));
  const program = ts.createProgram(files, config.options);
  const checker = program.getTypeChecker();
  const counts = (symbol) =>
    symbol.name !== "close" &&
    symbol.declarations.every((node) => isPublic(node) && !isExempt(node)) &&
    symbol.declarations.some((node) => ts.isFunctionLike(node) && !/^Promise\b/.test(node.type?.getText()));

  return files.flatMap((file, index) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).flatMap((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      if (ts.isTypeOnlyImportOrExportDeclaration(alias.declarations[0])) return [];
      const members =
        symbol.flags & ts.SymbolFlags.Class ? checker.getDeclaredTypeOfSymbol(symbol).getProperties() : [];
      const names = [
        ...(counts(symbol) ? [alias.name] : []),
        ...members.filter(counts).map(({ name }) => `${alias.name}.${name}`),
      ];
      return names.map((name) => [`src/${ENTRIES[index]}index.ts`, name]);
    }),
  );
}
