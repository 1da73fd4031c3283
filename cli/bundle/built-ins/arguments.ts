// What the arguments of a call say about a built-in that Espruino gets right only in part.
import ts from "typescript";
import { patternProblem } from "../patterns.js";

type Arguments = readonly ts.Expression[];

const textOf = (node?: ts.Node): string | undefined =>
  node && ts.isStringLiteralLike(node) ? node.text : undefined;
const isOneCharacter = (node?: ts.Node): boolean => textOf(node)?.length === 1;
const isCount = (node?: ts.Node): boolean => !node || ts.isNumericLiteral(node);
const isGiven = (node?: ts.Node): boolean => !!node && !["null", "undefined"].includes(node.getText());

/** Whether the interpreter's own method is right for this call, so that no stand-in has to slow it. */
export function isRightFor(name: string, args: Arguments): boolean {
  if (args.some(ts.isSpreadElement)) return false;
  if (/^String#(indexOf|includes|split)$/.test(name)) return args.length === 1 && isOneCharacter(args[0]);
  if (/#(indexOf|includes|fill)$/.test(name)) return isCount(args[1]);
  if (name === "String#endsWith") return args.length < 2;
  if (name === "Array#sort") return !args.length;
  return name === "Number#toFixed" && !!args[0] && /^[1-9]/.test(args[0].getText()) && isCount(args[0]);
}

/** What is wrong with a call of the built-in `name`, and what to write instead. */
export function refusalFor(name: string, args: Arguments): string | undefined {
  if (name.startsWith("JSON#") && isGiven(args[1]))
    return `Espruino ignores the second argument of ${name.replace("#", ".")}. Change the value yourself`;
  if (
    name === "String#split" &&
    args[0] &&
    ts.isRegularExpressionLiteral(args[0]) &&
    /(?<!\\)\(/.test(args[0].text)
  )
    return "Espruino's split leaves out a pattern's groups. Use `exec` in a loop";
  const problem = name === "RegExp" && patternProblem(textOf(args[0]) ?? "", textOf(args[1]) ?? "");
  return problem ? `Espruino does not support ${problem}` : undefined;
}
