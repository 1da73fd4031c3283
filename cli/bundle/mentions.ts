// How code can reach an object's members.
import type * as t from "@babel/types";
import { type Path, types } from "./babel.js";

/** Through these, code outside the bundle can get at its objects: the prompt, a module, or text that is run. */
const EXITS = ["global", "require", "eval", "Function", "exports", "module", "Modules"];
/** These call no method of what they are given. */
const PLAIN_MODULES = ["Storage", "Flash", "Wifi"];

type Member = t.MemberExpression | t.OptionalMemberExpression;

const isMember = (node: t.Node): node is Member =>
  types.isMemberExpression(node) || types.isOptionalMemberExpression(node);

/** The member's name that a node reads, writes or declares, or the text that could be one. */
export function nameIn(node: t.Node): string | undefined {
  if (types.isStringLiteral(node)) return node.value;
  if (types.isTemplateElement(node)) return node.value.raw;
  if (!isMember(node) && !types.isProperty(node) && !types.isMethod(node)) return undefined;
  const key = isMember(node) ? node.property : node.key;
  return types.isIdentifier(key) && !("computed" in node && node.computed) ? key.name : undefined;
}

/** Whether the library's code takes this member from the interpreter: from a built-in, or a device that it calls `serial`. */
export function isOfPlatform({ node, scope }: Path): boolean {
  if (!isMember(node)) return false;
  const { object } = node;
  return types.isIdentifier(object)
    ? /^serial\d*$/.test(object.name) || !scope.getBinding(object.name)
    : nameIn(object) === "serial";
}

const isCalled = ({ node, parent }: Path): boolean =>
  ("callee" in parent && parent.callee === node) || ["call", "apply", "bind"].includes(nameIn(parent) ?? "");

const isJoinedText = (node: t.Node): boolean =>
  types.isTemplateLiteral(node) ||
  types.isStringLiteral(node) ||
  (types.isBinaryExpression(node) && (isJoinedText(node.left) || isJoinedText(node.right)));

/** Whether, through this node, the names of an object's fields may become data. */
export function showsNames({ node }: Path): boolean {
  return (
    types.isForInStatement(node) ||
    /^(stringify|toJS|writeJSON|keys|entries|getOwnProperty\w+)$/.test(nameIn(node) ?? "")
  );
}

/** Whether, through this node, members may be used whose names the script does not hold. */
export function hidesNames(path: Path): boolean {
  const { node, parent } = path;
  if (isMember(node))
    return node.computed
      ? !types.isStringLiteral(node.property) && (isCalled(path) || isJoinedText(node.property))
      : nameIn(node) === "pipe";
  if (!types.isIdentifier(node) || !EXITS.includes(node.name)) return false;
  if (!types.isReferenced(node, parent) || path.scope.getBinding(node.name)) return false;
  return types.isCallExpression(parent) && node.name === "require"
    ? !PLAIN_MODULES.includes(nameIn(parent.arguments[0]) ?? "")
    : nameIn(parent) !== "onInit";
}
