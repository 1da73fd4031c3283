// Finds the property names that no user and no built-in can see, so that the minifier may shorten them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import ts from "typescript";
import { findFiles, root } from "../files.js";

const require = createRequire(import.meta.url);
const LANGUAGE = ["es5", "es2015.core", "es2015.promise", "es2016.array.include", "es2017.string"];
const USED_FROM_ESPRUINO = ["Serial", "SPI", "I2C", "Pin", "Flash", "E"];

interface Names {
  readonly hidden: Set<string>;
  readonly visible: Set<string>;
}

function isHidden(member: ts.Declaration): boolean {
  const comments = member.getFullText().slice(0, member.getLeadingTriviaWidth());
  return !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) || comments.includes("@internal");
}

function nameOf(node: ts.Node): string {
  const { name } = node as ts.NamedDeclaration;
  return name && ts.isIdentifier(name) ? name.text : "";
}

/** Sorts the member names in a file into `names`. `only` lists the declarations to read. */
function collect(path: string, { hidden, visible }: Names, only?: string[]): void {
  // The types in kernels, casts and hidden members describe our own objects, whose classes say what is hidden.
  function visit(node: ts.Node, describesOurs: boolean): void {
    if (ts.isClassElement(node) || ts.isTypeElement(node)) {
      if (isHidden(node)) hidden.add(nameOf(node));
      else if (!(ts.isTypeElement(node) && describesOurs)) visible.add(nameOf(node));
      describesOurs ||= isHidden(node);
    } else if (ts.isObjectLiteralElement(node) || (ts.isFunctionDeclaration(node) && path.endsWith(".d.ts")))
      visible.add(nameOf(node));
    // `"name" in x` and `x["name"]` are not rewritten.
    else if (ts.isStringLiteral(node)) visible.add(node.text);
    ts.forEachChild(node, (child) => visit(child, describesOurs || ts.isAsExpression(node)));
  }
  const { statements } = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
  for (const statement of statements)
    if (!only || only.includes(nameOf(statement))) visit(statement, path.includes("/kernels/"));
}

/** The names that are declared only as private or `@internal` members. */
export function privateNames(): string[] {
  const names: Names = { hidden: new Set(), visible: new Set([""]) };
  for (const file of ["kernels", "src", "targets/espruino"].flatMap((folder) => findFiles(folder, /\.ts$/)))
    collect(join(root, file), names);
  for (const library of LANGUAGE)
    collect(join(dirname(require.resolve("typescript")), `lib.${library}.d.ts`), names);
  collect(require.resolve("@types/espruino/index.d.ts"), names, USED_FROM_ESPRUINO);
  return [...names.hidden].filter((name) => !names.visible.has(name));
}
