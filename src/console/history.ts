import { copyBytes, equalBytes } from "#kernels";

/** The latest lines in fixed slots, and the line that was being typed before the user went back to them. */
export class History {
  private readonly slotSize: number;
  private readonly storage: Uint8Array;
  private readonly lengths: Uint16Array;
  /** The slot of the line being typed. Older lines lie before it, wrapping around. */
  private newest: number = 0;
  private count: number = 0;
  /** How many lines back the user has gone. */
  age: number = 0;

  constructor(lines: number, maxLength: number) {
    this.slotSize = maxLength;
    this.storage = new Uint8Array((lines + 1) * maxLength);
    this.lengths = new Uint16Array(lines + 1);
  }

  /** Remembers a line unless it is empty or a repeat. */
  add(line: Uint8Array, length: number): void {
    const { lengths, newest, slotSize } = this;
    const slots = lengths.length;
    const last = (newest || slots) - 1;
    const repeats = this.count > 0 && lengths[last] === length;
    if (!length || (repeats && equalBytes(line, 0, this.storage, last * slotSize, length))) return;
    this.keep(line, length);
    this.newest = (newest + 1) % slots;
    if (this.count < slots - 1) this.count++;
  }

  /** Replaces `line` with the one that is `by` older, and returns its length, or -1 if there is none. */
  recall(by: number, line: Uint8Array, length: number): number {
    const age = this.age + by;
    if (age < 0 || age > this.count) return -1;
    if (!this.age) this.keep(line, length);
    this.age = age;
    const slot = (this.newest + this.lengths.length - age) % this.lengths.length;
    copyBytes(line, 0, this.storage, slot * this.slotSize, this.lengths[slot]);
    return this.lengths[slot];
  }

  private keep(line: Uint8Array, length: number): void {
    copyBytes(this.storage, this.newest * this.slotSize, line, 0, length);
    this.lengths[this.newest] = length;
  }
}
