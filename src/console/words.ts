import { equalBytes } from "#kernels";
import { BACKSLASH, DOUBLE_QUOTE, HASH, SINGLE_QUOTE, SPACE } from "../../kernels/ascii.js";
import { checkInteger } from "../io/check.js";
import type { Arguments } from "./command.js";

/** A line split into words, which lie in `buffer` without their quotes and one space apart. */
export class Words implements Arguments {
  readonly buffer: Uint8Array;
  /** How many words the line has, and how many of them are the command's name. */
  total: number = 0;
  nameWords: number = 0;
  /** How much of `buffer` the words fill. */
  end: number = 0;
  /** The value of each argument. */
  readonly values: Float64Array;
  /** Where each word ends. Words past the most that any command takes are only counted. */
  private readonly ends: Uint16Array;

  constructor(maxLength: number, maxWords: number) {
    this.buffer = new Uint8Array(maxLength);
    this.ends = new Uint16Array(maxWords);
    this.values = new Float64Array(maxWords);
  }

  get count(): number {
    return this.total - this.nameWords;
  }

  value(index: number): number {
    checkInteger("index", index, 0, this.count - 1);
    return this.values[index];
  }

  offset(index: number): number {
    checkInteger("index", index, 0, this.count - 1);
    const word = this.nameWords + index;
    return word ? this.ends[word - 1] + 1 : 0;
  }

  length(index: number): number {
    const offset = this.offset(index);
    return this.ends[this.nameWords + index] - offset;
  }

  /** Whether the line's first `count` words are `name`. */
  beginsWith(name: Uint8Array, count: number): boolean {
    if (count > this.total || this.ends[count - 1] !== name.length) return false;
    return equalBytes(this.buffer, 0, name, 0, name.length);
  }

  /** Returns false if a quote is left open. A line that begins with `#` has no words. */
  parse(line: Uint8Array, length: number): boolean {
    let quote = 0;
    let inWord = false;
    this.total = this.nameWords = this.end = 0;
    for (let at = 0; at < length; at++) {
      let byte = line[at];
      if (byte === SPACE && !quote) {
        inWord = false;
        continue;
      }
      if (!inWord) {
        if (!this.total && byte === HASH) return true;
        if (this.total++) this.buffer[this.end++] = SPACE;
        inWord = true;
      }
      if (byte === quote) quote = 0;
      else if (!quote && (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE)) quote = byte;
      else {
        const next = at + 1 < length ? line[at + 1] : 0;
        if (quote === DOUBLE_QUOTE && byte === BACKSLASH && (next === quote || next === byte))
          byte = line[++at];
        this.buffer[this.end++] = byte;
      }
      if (this.total <= this.ends.length) this.ends[this.total - 1] = this.end;
    }
    return !quote;
  }
}
