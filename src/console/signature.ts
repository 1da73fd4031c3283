import { equalBytes } from "#kernels";
import { DEL, DOUBLE_QUOTE, HASH, SINGLE_QUOTE, SPACE } from "../../kernels/ascii.js";
import { SliceWriter } from "../io/adapters/slice-writer.js";
import { textLength, writeText } from "../io/text/text.js";
import type { Command, Parameter } from "./command.js";
import type { Output } from "./output.js";
import { parseNumber } from "./parse-number.js";
import type { Words } from "./words.js";

/** @allocates */
function encode(text: string): Uint8Array {
  const bytes = new Uint8Array(textLength(text));
  writeText(new SliceWriter(bytes), text);
  return bytes;
}

/** What a parameter must be, in words. @allocates */
function requirementOf(parameter: Parameter): string {
  const { type, min, max } = parameter;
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
  private readonly choices: Uint8Array[][];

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
    this.choices = [];
    let usage = command.name;
    for (let i = 0; i < parameters.length; i++) {
      const { name, type, optional } = parameters[i];
      if (i && parameters[i - 1].optional && !optional)
        throw new Error(command.name + ": optional parameters come last");
      const shown = typeof type === "string" ? name : type.join("|");
      usage += optional ? " [" + shown + "]" : " <" + shown + ">";
      this.choices.push(typeof type === "string" ? [] : type.map(encode));
    }
    this.usage = usage;
    let longest = 0;
    for (let i = 0; i < parameters.length; i++)
      longest = Math.max(longest, textLength(parameters[i].name + this.requirements[i]));
    this.messageLength = textLength(usage) + longest;
  }

  /** Gives `words` the value of each argument. Returns whether all are right; if not, it says why. */
  accepts(words: Words, output: Output): boolean {
    if (this.check(words, output)) return true;
    output.text("\nusage: ").text(this.usage).text("\n");
    return false;
  }

  private check(words: Words, output: Output): boolean {
    const parameters = this.parameters;
    const count = words.count;
    if (count > parameters.length) {
      output.error("too many arguments");
      return false;
    }
    if (count < parameters.length && !parameters[count].optional) {
      output.error(parameters[count].name).text(" is missing");
      return false;
    }
    for (let i = 0; i < count; i++) {
      const value = this.parse(i, words.buffer, words.offset(i), words.length(i));
      words.values[i] = value;
      if (!isNaN(value) || parameters[i].type === "text") continue;
      output.error(parameters[i].name).text(" must be ").text(this.requirements[i]).text(', not "');
      output.write(words.buffer, words.offset(i), words.length(i));
      output.text('"');
      return false;
    }
    return true;
  }

  private parse(index: number, buf: Uint8Array, offset: number, length: number): number {
    const parameter = this.parameters[index];
    const choices = this.choices[index];
    for (let i = 0; i < choices.length; i++)
      if (choices[i].length === length && equalBytes(choices[i], 0, buf, offset, length)) return i;
    if (parameter.type !== "integer" && parameter.type !== "number") return NaN;
    const value = parseNumber(buf, offset, length);
    const inRange = value >= (parameter.min ?? -Infinity) && value <= (parameter.max ?? Infinity);
    return inRange && (parameter.type === "number" || Math.floor(value) === value) ? value : NaN;
  }
}

/** Printable ASCII, apart from the quotes and `#`. */
function isNameByte(byte: number): boolean {
  return byte >= SPACE && byte < DEL && byte !== DOUBLE_QUOTE && byte !== HASH && byte !== SINGLE_QUOTE;
}
