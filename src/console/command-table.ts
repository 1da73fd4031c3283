import { equalBytes } from "#kernels";
import { SPACE } from "../../kernels/ascii.js";
import { MALFORMED } from "../../kernels/contract.js";
import type { Grammar } from "../../kernels/portable/console.js";
import { RULE_SIZE } from "../../kernels/portable/protocol-codes.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import { appendList } from "../io/text/encode.js";
import { textLength } from "../io/text/text.js";
import type { Command } from "./command.js";
import type { LineEditor } from "./line-editor.js";
import type { Output } from "./output.js";
import { Signature } from "./signature.js";
import type { Words } from "./words.js";

const NoSuchCommand = defineError("NotFound", "no command begins that way");

function nameOf(signature: Signature): Uint8Array {
  return signature.name;
}

/** Finds, completes and lists commands. It is itself the `help` command. */
export class CommandTable implements Command, Grammar {
  readonly name: string = "help";
  readonly help: string = "list the commands, or those that begin with the given words";
  /** The most words that a valid line has. */
  readonly maxWords: number = 1;
  /** The most bytes from the table that one message or row of help holds. */
  readonly messageLength: number = 0;
  /** The user's, without `help`. */
  readonly commands: readonly Command[];
  private readonly signatures: Signature[] = [];
  readonly names: Uint8Array;
  readonly rules: Float64Array;
  readonly choices: Uint8Array;
  private readonly usageWidth: number = 0;
  private readonly spaces: Uint8Array;
  /** The start of the names that are being listed, and the next row to look at. */
  private prefix: Uint8Array = new Uint8Array(1);
  private prefixOffset: number = 0;
  private prefixLength: number = 0;
  /** Whether that start must be whole words. */
  private wholeWords: boolean = false;
  private row: number = 0;

  constructor(commands: readonly Command[]) {
    this.commands = commands.slice();
    const names: string[] = [];
    const rules = new Array<number>(RULE_SIZE * (commands.length + 1)).fill(0);
    const choices: number[] = [];
    let longestHelp = 0;
    for (let i = 0; i <= commands.length; i++) {
      const command: Command = i < commands.length ? commands[i] : this;
      const signature = new Signature(command, i, rules, choices);
      if (names.indexOf(command.name) >= 0) throw new Error("there are two commands named " + command.name);
      names.push(command.name);
      this.signatures.push(signature);
      this.maxWords = Math.max(this.maxWords, signature.nameWords + signature.parameters.length);
      this.messageLength = Math.max(this.messageLength, signature.messageLength);
      this.usageWidth = Math.max(this.usageWidth, textLength(signature.usage));
      longestHelp = Math.max(longestHelp, textLength(command.help));
    }
    this.messageLength = Math.max(this.messageLength, this.usageWidth + longestHelp);
    this.names = new Uint8Array(appendList([], this.signatures.map(nameOf)));
    this.rules = new Float64Array(rules);
    this.choices = new Uint8Array(choices);
    this.spaces = new Uint8Array(this.usageWidth + 2).fill(SPACE);
  }

  /** For a result of `matchCommand` that is none of `commands`: says what is wrong, or returns `help` to list some. */
  resolve(index: number, words: Words, output: Output): Command | undefined {
    const found = words.command < 0 ? undefined : this.signatures[words.command];
    if (index === MALFORMED) output.error("a quote is not closed\n");
    if (!found) return words.total && index !== MALFORMED ? this.offerForms(words, output) : undefined;
    if (found.command !== this) {
      found.explain(words, output);
      return undefined;
    }
    const offset = Math.min(found.name.length + 1, words.end);
    this.select(words.buffer, offset, words.end - offset);
    return this;
  }

  /**
   * Answers Tab: extends the line as far as all names that begin with it agree. Where they part at once, it returns
   * the command that lists them. After a whole name, Tab is a space.
   */
  complete(editor: LineEditor): Command | undefined {
    this.select(editor.line, 0, editor.length);
    const first = editor.cursor === editor.length ? this.nextMatch() : undefined;
    if (!first) {
      editor.insertSpace();
      return undefined;
    }
    let common = first.name.length;
    let unique = true;
    for (let other = this.nextMatch(); other; other = this.nextMatch()) {
      let same = editor.length;
      while (same < common && other.name[same] === first.name[same]) same++;
      common = same;
      unique = false;
    }
    this.row = 0;
    if (!unique && common === editor.length) return this;
    editor.insert(first.name, editor.length, common - editor.length);
    if (unique) editor.insertSpace();
    return undefined;
  }

  /** Writes one row of help at each step. */
  run(_words: Words, output: Output, step: number): IoError | undefined {
    const signature = this.nextMatch();
    if (!signature) return step ? undefined : NoSuchCommand;
    output.freshLine().text(signature.usage);
    output.write(this.spaces, textLength(signature.usage));
    output.text(signature.command.help).text("\n");
    return WouldBlock;
  }

  /** For a line that names no command: selects those that begin with most of its words, if any begin with the first. */
  private offerForms(words: Words, output: Output): Command | undefined {
    let count = Math.min(words.total, words.ends.length);
    for (; count; count--) {
      this.select(words.buffer, 0, words.ends[count - 1]);
      this.wholeWords = true;
      if (this.nextMatch()) break;
    }
    this.row = 0;
    if (count < words.total) {
      output.error('unknown command "').write(words.buffer, 0, words.end);
      output.text(count ? '": try one of these\n' : '": try help\n');
    }
    return count ? this : undefined;
  }

  private select(prefix: Uint8Array, offset: number, length: number): void {
    this.wholeWords = false;
    this.prefix = prefix;
    this.prefixOffset = offset;
    this.prefixLength = length;
    this.row = 0;
  }

  private nextMatch(): Signature | undefined {
    const length = this.prefixLength;
    while (this.row < this.signatures.length) {
      const signature = this.signatures[this.row++];
      if (
        (this.wholeWords ? signature.name[length] === SPACE : length <= signature.name.length) &&
        equalBytes(signature.name, 0, this.prefix, this.prefixOffset, length)
      )
        return signature;
    }
    return undefined;
  }
}
