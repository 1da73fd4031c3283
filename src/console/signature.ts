import { DEL, DOUBLE_QUOTE, HASH, SINGLE_QUOTE, SPACE } from "../../kernels/ascii.js";
import { CHOICE, INTEGER, NUMBER, RULE_SIZE, TEXT } from "../../kernels/portable/protocol-codes.js";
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

  /** Appends its parameters to the `rules` and `choices` of a `Grammar`, in which it has the place `index`. */
  constructor(command: Command, index: number, rules: number[], choices: number[]) {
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
    rules[RULE_SIZE * index] = rules.length / RULE_SIZE;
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
    rules[RULE_SIZE * index + 1] = this.required;
    rules[RULE_SIZE * index + 2] = parameters.length;
    this.usage = usage;
    let longest = 0;
    for (let i = 0; i < parameters.length; i++)
      longest = Math.max(longest, textLength(parameters[i].name + this.requirements[i]));
    this.messageLength = textLength(usage) + longest;
  }

  /** Says what is wrong with the arguments. */
  explain(words: Words, output: Output): void {
    const { count, wrong } = words;
    if (count < this.required) output.error(this.parameters[count].name).text(" is missing");
    else if (count > this.parameters.length) output.error("too many arguments");
    else {
      output.error(this.parameters[wrong].name).text(" must be ").text(this.requirements[wrong]);
      output.text(', not "').write(words.buffer, words.offset(wrong), words.length(wrong));
      output.text('"');
    }
    output.text("\nusage: ").text(this.usage).text("\n");
  }
}

/** Printable ASCII, apart from the quotes and `#`. */
function isNameByte(byte: number): boolean {
  return byte >= SPACE && byte < DEL && byte !== DOUBLE_QUOTE && byte !== HASH && byte !== SINGLE_QUOTE;
}
