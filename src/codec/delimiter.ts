import { checkInteger } from "../io/check.js";

/** Copies a short pattern that an option gave. @allocates */
export function copyPattern(name: string, pattern: Uint8Array): Uint8Array {
  if (!(pattern instanceof Uint8Array)) throw new Error(name + " must be a Uint8Array");
  checkInteger("the length of " + name, pattern.length, 1, 255);
  const copy = new Uint8Array(pattern.length);
  copy.set(pattern);
  return copy;
}

/** Matches a byte pattern as Knuth, Morris and Pratt do, so that one which overlaps itself costs no more. */
export class Delimiter {
  readonly bytes: Uint8Array;
  /** For a match of each length, the longest shorter match that ends with it. */
  private readonly fallback: Uint8Array;

  constructor(pattern: Uint8Array) {
    this.bytes = copyPattern("delimiter", pattern);
    this.fallback = new Uint8Array(pattern.length);
    for (let length = 2; length < pattern.length; length++)
      this.fallback[length] = this.advance(this.fallback[length - 1], pattern[length - 1]);
  }

  /** How many bytes match after `byte`, given how many matched before it. */
  advance(matched: number, byte: number): number {
    while (matched && this.bytes[matched] !== byte) matched = this.fallback[matched];
    return this.bytes[matched] === byte ? matched + 1 : 0;
  }
}
