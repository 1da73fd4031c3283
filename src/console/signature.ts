import { readArguments } from "#kernels";
import { DEL, DOUBLE_QUOTE, HASH, SINGLE_QUOTE, SPACE } from "../../kernels/ascii.js";
import { CHOICE, INTEGER, NUMBER, TEXT } from "../../kernels/portable/protocol-codes.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { appendList, encode } from "../io/text/encode.js";
import { textLength } from "../io/text/text.js";
import type { Command, Parameter } from "./command.js";
import type { Output } from "./output.js";
import type { Words } from "./words.js";

/** What a parameter must be, in words. @allocates */
function requirementOf(parameter: Parameter): string {
  const { type, min, max, maxLength } = parameter;
  if (maxLength !== undefined) {
    if (type !== "text") throw new Error(parameter.name + " has a maxLength, which only text can have");
    checkInteger("maxLength", maxLength, 1, MAX_SIZE);
    return "at most " + maxLength + " bytes long";
  }
  if (Array.isArray(type)) return "one of " + type.join(", ");
  if (type !== "integer" && type !== "number" && type !== "text")
    throw new Error(parameter.name + " has the unknown type " + type);
  const noun = type === "integer" ? "an integer" : "a number";
  if (min === undefined) return max === undefined ? noun : noun + " of at most " + max;
  return max === undefined ? noun + " of at least " + min : noun + " from " + min + " to " + max;
}

/** A command's name and parameters, prepared so that matching a line and explaining a mistake need no new string. */
export class Signature {
  readonly command: Command;
  readonly name: Uint8Array;
  readonly nameWords: number;
  readonly parameters: readonly Parameter[];
  /** Such as `dump [count]`. */
  readonly usage: string;
  /** The most bytes of its own that a message about the arguments has. */
  readonly messageLength: number;
  private readonly requirements: string[];
  /** How many parameters are not optional. */
  private readonly required: number = 0;
  private readonly rules: Float64Array;
  private readonly choices: Uint8Array;

  constructor(command: Command) {
    const parameters = command.parameters ?? [];
    this.command = command;
    this.name = encode(command.name);
    const words = command.name.split(" ");
    const plain = this.name.every(isNameByte);
    if (!plain || words.indexOf("") >= 0)
      throw new Error("a command's name must be plain ASCII words, not " + JSON.stringify(command.name));
    if (typeof command.run !== "function" || typeof command.help !== "string")
      throw new Error(command.name + " needs a run function and a line of help");
    this.nameWords = words.length;
    this.parameters = parameters;
    this.requirements = parameters.map(requirementOf);
    const rules: number[] = [];
    const choices: number[] = [];
    let usage = command.name;
    for (let i = 0; i < parameters.length; i++) {
      const { name, type, optional, min = -Infinity, max = Infinity, maxLength = Infinity } = parameters[i];
      if (i && parameters[i - 1].optional && !optional)
        throw new Error(command.name + ": optional parameters come last");
      const shown = typeof type === "string" ? name : type.join("|");
      usage += optional ? " [" + shown + "]" : " <" + shown + ">";
      if (!optional) this.required++;
      if (type === "text") rules.push(TEXT, 0, maxLength);
      else if (typeof type === "string") rules.push(type === "integer" ? INTEGER : NUMBER, min, max);
      else {
        rules.push(CHOICE, choices.length, 0);
        appendList(choices, type.map(encode));
      }
    }
    this.rules = new Float64Array(rules);
    this.choices = new Uint8Array(choices);
    this.usage = usage;
    let longest = 0;
    for (let i = 0; i < parameters.length; i++)
      longest = Math.max(longest, textLength(parameters[i].name + this.requirements[i]));
    this.messageLength = textLength(usage) + longest;
  }

  /** Gives `words` the value of each argument. Returns whether all are right; if not, it says why. */
  accepts(words: Words, output: Output): boolean {
    const count = words.count;
    if (count < this.required) output.error(this.parameters[count].name).text(" is missing");
    else if (count > this.parameters.length) output.error("too many arguments");
    else {
      const wrong = count ? readArguments(words, this.rules, this.choices) : -1;
      if (wrong < 0) return true;
      output.error(this.parameters[wrong].name).text(" must be ").text(this.requirements[wrong]);
      output.text(', not "').write(words.buffer, words.offset(wrong), words.length(wrong));
      output.text('"');
    }
    output.text("\nusage: ").text(this.usage).text("\n");
    return false;
  }
}

/** Printable ASCII, apart from the quotes and `#`. */
function isNameByte(byte: number): boolean {
  return byte >= SPACE && byte < DEL && byte !== DOUBLE_QUOTE && byte !== HASH && byte !== SINGLE_QUOTE;
}
