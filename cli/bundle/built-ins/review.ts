// Goes through one source file, and refuses or replaces each built-in that Espruino is not known to get right.
import ts from "typescript";
import { isRightFor, refusalFor } from "./arguments.js";
import { PRESENT, refusalOf, SUPPLIED_METHODS, SUPPLIED_VALUES, UNIVERSAL } from "./known.js";
import { type BuiltInNames, guessMethod } from "./names.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

/** Replaces the text from `start` to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function callOf(callee: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  const { parent } = callee;
  return (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression === callee
    ? parent
    : undefined;
}

function isAssigned({ parent, pos }: ts.Node): boolean {
  return (
    ts.isBinaryExpression(parent) &&
    parent.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    parent.pos === pos
  );
}

/** Whether the identifier is a value that is read, and not the name of a member, declaration or label. */
function isReference(node: ts.Identifier): boolean {
  const { name, propertyName, label } = node.parent as {
    name?: ts.Node;
    propertyName?: ts.Node;
    label?: ts.Node;
  };
  return ts.isShorthandPropertyAssignment(node.parent) || ![name, propertyName, label].includes(node);
}

export class Review {
  /** Outer edits come before inner ones where they open, and after them where they close. */
  readonly edits: Edit[] = [];
  readonly refusals: { readonly line: number; readonly reason: string }[] = [];
  readonly file: ts.SourceFile;
  private readonly names: BuiltInNames;
  private readonly ownMembers: ReadonlySet<string>;

  /** `ownMembers` names the members that the app declares, which a call on an untyped value may mean. */
  constructor(file: ts.SourceFile, names: BuiltInNames, ownMembers: ReadonlySet<string>) {
    this.file = file;
    this.names = names;
    this.ownMembers = ownMembers;
    this.visit(file);
  }

  private visit(node: ts.Node): void {
    if (ts.isInterfaceDeclaration(node) || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)))
      return;
    if (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword) return;
    const close = this.open(node);
    ts.forEachChild(node, (child) => this.visit(child));
    if (close) this.edits.push(...close);
  }

  /** Reviews a node before its children, and returns the edits that must follow theirs. */
  private open(node: ts.Node): Edit[] | void {
    if (ts.isIdentifier(node)) return this.reviewGlobal(node);
    if (ts.isPropertyAccessExpression(node)) return this.reviewMember(node, node.name.text);
    if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression))
      return this.reviewMember(node, node.argumentExpression.text);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken)
      return this.refuseMissing(
        node,
        this.names.ofMember(node.parent, (node.propertyName ?? node.name).getText()),
      );
    if (ts.isBinaryExpression(node)) return this.reviewPower(node);
    if (ts.isSpreadElement(node) && !isAssigned(node.parent) && !this.isArray(node.expression))
      return this.wrap(node.expression, "$list");
    if (
      ts.isPrefixUnaryExpression(node) &&
      node.operator === ts.SyntaxKind.PlusToken &&
      this.mayBeText(node.operand)
    )
      return this.wrap(node.operand, "$Number");
  }

  private reviewGlobal(node: ts.Identifier): void {
    const name = node.text;
    if (!isReference(node) || isAssigned(node) || !this.names.isGlobal(node)) return;
    // Code that tests for a global is taken to do without it.
    if (!PRESENT.has(name)) {
      if (!new RegExp(`\\btypeof ${name}\\b`).test(this.file.text)) this.refuse(node, refusalOf(name));
      return;
    }
    const call = callOf(node);
    const args = call?.arguments ?? [];
    this.refuse(node, refusalFor(name, args));
    const isPassed = ts.isCallExpression(node.parent) && !call && node.parent.arguments.includes(node);
    if (SUPPLIED_VALUES.has(name) && !ts.isShorthandPropertyAssignment(node.parent))
      this.replace(node.getStart(), node.end, `$${name}`);
    else if (
      name === "Number" &&
      (isPassed || (call && ts.isCallExpression(call) && args.some((one) => this.mayBeText(one))))
    )
      this.replace(node.getStart(), node.end, "$Number");
    else if (name === "DataView" && call && args.length === 2)
      this.replace(call.getStart(), node.end, "$DataView");
  }

  private reviewMember(node: Access, member: string): Edit[] | void {
    if (UNIVERSAL.includes(member) || isAssigned(node)) return;
    const call = callOf(node);
    const args = call?.arguments ?? [];
    let names = this.names.ofMember(node.expression, member);
    if (!names.length && call && this.names.isUntyped(node.expression))
      names = guessMethod(member).filter(
        (name) => !this.ownMembers.has(member) || SUPPLIED_METHODS.has(name),
      );
    for (const name of names) this.refuse(node, refusalFor(name, args));

    const value = names.length === 1 && SUPPLIED_VALUES.get(names[0]);
    if (value) return this.replace(node.getStart(), node.end, value);
    const isSupplied = (name: string): boolean => SUPPLIED_METHODS.has(name) && !isRightFor(name, args);
    if (
      call &&
      ts.isCallExpression(call) &&
      names.some(isSupplied) &&
      node.expression.kind !== ts.SyntaxKind.SuperKeyword
    )
      return this.supplyMethod(node, member, call);
    this.refuseMissing(node, names);
  }

  private supplyMethod(node: Access, member: string, call: ts.CallExpression): Edit[] {
    const optional = ts.isOptionalChain(node);
    this.replace(node.getStart(), node.getStart(), optional ? `$optional($${member}, ` : `$${member}(`);
    const text = optional ? ")?.(" : call.arguments.length ? ", " : "";
    return [{ start: node.expression.end, end: call.arguments.pos, text }];
  }

  private reviewPower({ left, operatorToken: operator, right }: ts.BinaryExpression): Edit[] | void {
    const assigns = operator.kind === ts.SyntaxKind.AsteriskAsteriskEqualsToken;
    if (!assigns && operator.kind !== ts.SyntaxKind.AsteriskAsteriskToken) return;
    if (assigns && !/^[\w$.]+$/.test(left.getText()))
      return this.refuse(left, "Espruino's powers are inexact. Use `x = x ** y`, which is mended");
    this.replace(left.getStart(), left.getStart(), assigns ? `${left.getText()} = $pow(` : "$pow(");
    return [
      { start: operator.getStart(), end: operator.end, text: "," },
      { start: right.end, end: right.end, text: ")" },
    ];
  }

  private wrap(node: ts.Node, name: string): Edit[] {
    this.replace(node.getStart(), node.getStart(), `${name}(`);
    return [{ start: node.end, end: node.end, text: ")" }];
  }

  private isArray(node: ts.Node): boolean {
    const { checker } = this.names;
    const type = checker.getTypeAtLocation(node);
    return checker.isArrayType(type) || checker.isTupleType(type);
  }

  private mayBeText(node: ts.Node): boolean {
    const { checker } = this.names;
    return (
      !checker.isTypeAssignableTo(checker.getTypeAtLocation(node), checker.getNumberType()) ||
      this.names.isUntyped(node)
    );
  }

  private refuseMissing(node: ts.Node, names: string[]): void {
    const missing = names.find((name) => !PRESENT.has(name) && !UNIVERSAL.includes(name.split(/[.#]/)[1]));
    if (!missing) return;
    const isSupplied = SUPPLIED_METHODS.has(missing) || SUPPLIED_VALUES.has(missing);
    this.refuse(
      node,
      isSupplied
        ? refusalOf(missing).replace(/Use .*/, "Call it on its object, and it is supplied")
        : refusalOf(missing),
    );
  }

  private refuse(node: ts.Node, reason: string | undefined): void {
    const at = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (reason)
      this.refusals.push({ line: this.file.getLineAndCharacterOfPosition(at.getStart()).line + 1, reason });
  }

  private replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text });
  }
}
