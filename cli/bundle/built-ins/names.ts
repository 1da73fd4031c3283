// Asks TypeScript's checker which built-in a name in the source stands for.
import ts from "typescript";
import { ownerOf, PRESENT, SUPPLIED_METHODS } from "./known.js";

const ON_ANY_VALUE = {
  "Array#": [],
  "String#": "",
  "TypedArray#": new Uint8Array(),
  "Number#": 0,
  "Date#": new Date(0),
};

export class BuiltInNames {
  readonly checker: ts.TypeChecker;
  private readonly program: ts.Program;

  constructor(program: ts.Program) {
    this.program = program;
    this.checker = program.getTypeChecker();
  }

  /** Whether `node` names a global of the language, of Node or of a browser. A board's own globals are none of these. */
  isGlobal(node: ts.Identifier): boolean {
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
    const declarations = symbol?.declarations ?? [];
    if (declarations.some((one) => this.isStandard(one))) return true;
    const isAmbient = (one: ts.Declaration): boolean =>
      one.getSourceFile().isDeclarationFile ||
      !!(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Ambient);
    return node.text in globalThis && declarations.every(isAmbient);
  }

  isUntyped(node: ts.Node): boolean {
    return !!(this.checker.getTypeAtLocation(node).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown));
  }

  /** The built-ins that `receiver`'s member may be: several for a union, and none for a type of the app's or the board's. */
  ofMember(receiver: ts.Node, member: string): string[] {
    if (ts.isIdentifier(receiver) && receiver.text === "console" && this.isGlobal(receiver))
      return [`console#${member}`];
    const type = this.checker.getNonNullableType(this.checker.getTypeAtLocation(receiver));
    const declarations = this.checker.getPropertyOfType(
      this.checker.getApparentType(type),
      member,
    )?.declarations;
    const owners = (declarations ?? [])
      .filter((one) => this.isStandard(one))
      .flatMap(({ parent }) => (ts.isInterfaceDeclaration(parent) ? ownerOf(parent.name.text) : []));
    return [...new Set(owners)].map((owner) => owner + member);
  }

  private isStandard(declaration: ts.Declaration): boolean {
    return this.program.isSourceFileDefaultLibrary(declaration.getSourceFile());
  }
}

/** The built-ins that a method of an untyped value may be. One that is missing counts only if all of them are. */
export function guessMethod(member: string): string[] {
  const names = Object.entries(ON_ANY_VALUE)
    .filter(([, value]) => member in Object(value))
    .map(([owner]) => owner + member);
  const usable = names.filter((name) => PRESENT.has(name) || SUPPLIED_METHODS.has(name));
  return usable.length ? usable : names;
}
