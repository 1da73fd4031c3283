// Finds the property names that no user and no built-in can see, so that the minifier may shorten them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import ts from "typescript";
import type { PublicIn } from "../../cli/bundle/library.js";
import { findFiles, root } from "../files.js";
import { DEVICE_ENTRIES } from "./parts.js";

const require = createRequire(import.meta.url);
const LANGUAGE = [
  "es5",
  "es2015.core",
  "es2015.promise",
  "es2016.array.include",
  "es2017.string",
  "es2021.string",
];
const USED_FROM_ESPRUINO = ["Serial", "SPI", "I2C", "Pin", "Flash", "E"];

const parse = (path: string): ts.SourceFile =>
  ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);

function nameOf(node: ts.Node): string {
  const { name } = (
    ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node
  ) as ts.NamedDeclaration;
  return name && ts.isIdentifier(name) ? name.text : "";
}

const isMember = (node: ts.Node): node is ts.ClassElement | ts.TypeElement =>
  ts.isClassElement(node) || ts.isTypeElement(node);

function isHidden(member: ts.Declaration): boolean {
  const comments = member.getFullText().slice(0, member.getLeadingTriviaWidth());
  return !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) || comments.includes("@internal");
}

/** The nodes in `roots` that pass `test`, but for those within a node that `skips`. */
function nodesIn(
  roots: readonly ts.Node[],
  test: (node: ts.Node) => boolean,
  skips?: (node: ts.Node) => boolean,
): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (skips?.(node)) return;
    if (test(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  roots.forEach(visit);
  return found;
}

/** The names that a file exports, and perhaps more. */
function exportsOf(path: string): string[] {
  return parse(path).statements.flatMap((statement) => {
    if (!ts.isExportDeclaration(statement)) return nameOf(statement);
    if (statement.exportClause) return nodesIn([statement], ts.isIdentifier).map((name) => name.getText());
    const from = (statement.moduleSpecifier as ts.StringLiteral).text;
    return exportsOf(join(dirname(path), from.replace(/\.js$/, ".ts")));
  });
}

/** Every word in the signatures of the public API and of the types that they name, with the declarations that have it. */
function wordsOfApi(files: readonly ts.SourceFile[]): Map<string, string[]> {
  const statements = files
    .flatMap((file) =>
      // A kernel's own type may have the name of a public one.
      file.statements.filter(
        (node) => !file.fileName.includes("/kernels/") || node.getText().startsWith("export"),
      ),
    )
    .map((node) => ({ node, name: nameOf(node) }));
  const isUnseen = (node: ts.Node): boolean => ts.isBlock(node) || (isMember(node) && isHidden(node));
  const words = new Map<string, string[]>();
  const declarations = new Set(
    DEVICE_ENTRIES.flatMap((entry) => exportsOf(join(root, entry))).filter(Boolean),
  );
  for (const declared of declarations) {
    const nodes = statements.filter(({ name }) => name === declared).map(({ node }) => node);
    for (const node of nodesIn(nodes, ts.isIdentifier, isUnseen)) {
      const word = node.getText();
      // Only code can implement an interface's method, where data can have its other members.
      const owner = ts.isMethodSignature(node.parent) ? "*" : declared;
      if (!ts.isParameter(node.parent)) words.set(word, [...(words.get(word) ?? []), owner]);
      if (/^[A-Z]/.test(word) || ts.isTypeQueryNode(node.parent)) declarations.add(word);
    }
  }
  return words;
}

function wordsOfPlatform(): string[] {
  const espruino = parse(require.resolve("@types/espruino/index.d.ts")).statements;
  const declarations = [
    ...LANGUAGE.map((library) => parse(join(dirname(require.resolve("typescript")), `lib.${library}.d.ts`))),
    ...espruino.filter((statement) => USED_FROM_ESPRUINO.includes(nameOf(statement))),
    parse(join(root, "targets/espruino/platform.d.ts")),
  ];
  return nodesIn(declarations, (node) => isMember(node) || ts.isFunctionDeclaration(node)).map(nameOf);
}

/** The names of members that are outside the public API, or in that of some classes only. */
export function findPublicIn(): PublicIn {
  const [kernels, source, target] = ["kernels", "src", "targets/espruino"].map((folder) =>
    findFiles(folder, /(?<!\.d)\.ts$/).map((file) => parse(join(root, file))),
  );
  const files = [...kernels, ...source, ...target];
  const ofKernels = new Set(nodesIn(kernels, isMember).map(nameOf));
  const namesNoMember = (node: ts.Node): boolean =>
    (ts.isTypeReferenceNode(node) && node.typeName.getText() === "Pick") ||
    (ts.isCallExpression(node) && node.expression.getText() === "checkInteger");
  const isKey = (node: ts.Node): boolean => !!node.parent && ts.isObjectLiteralExpression(node.parent);
  const givesMethods = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && node.expression.getText() === "useAsMethods";
  const visible = new Set([
    "",
    ...wordsOfPlatform(),
    // The target's types describe the interpreter's objects.
    ...nodesIn(target, (node) => ts.isTypeElement(node) && !ts.isClassLike(node.parent)).map(nameOf),
    // `"name" in x` and `x["name"]` are not rewritten.
    ...nodesIn(files, ts.isStringLiteral, namesNoMember).map((node) => (node as ts.StringLiteral).text),
    // An object that is not for a kernel may be a table, or go to the platform.
    ...nodesIn([...source, ...target], isKey, givesMethods)
      .map(nameOf)
      .filter((name) => !ofKernels.has(name)),
  ]);
  const api = wordsOfApi(files);
  const classes = new Set(["*", ...nodesIn(files, ts.isClassDeclaration).map(nameOf)]);
  return Object.fromEntries(
    nodesIn(files, isMember)
      .map((member) => [nameOf(member), [...new Set(api.get(nameOf(member)))]] as const)
      .filter(([name, owners]) => !visible.has(name) && owners.every((owner) => classes.has(owner))),
  );
}
