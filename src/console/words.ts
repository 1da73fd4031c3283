import type { LineWords } from "../../kernels/portable/console.js";
import { checkInteger } from "../io/check.js";
import type { Arguments } from "./command.js";

/** A line split into words. The kernels fill it. */
export class Words implements Arguments, LineWords {
  count: number = 0;
  total: number = 0;
  readonly values: Float64Array;
  readonly buffer: Uint8Array;
  readonly ends: Uint16Array;
  end: number = 0;
  command: number = -1;
  wrong: number = -1;

  constructor(maxLength: number, maxWords: number) {
    this.values = new Float64Array(maxWords);
    this.buffer = new Uint8Array(maxLength);
    this.ends = new Uint16Array(maxWords);
  }

  value(index: number): number {
    if (!(index >>> 0 === index && index < this.count)) this.refuse(index);
    return this.values[index];
  }

  offset(index: number): number {
    if (!(index >>> 0 === index && index < this.count)) this.refuse(index);
    return this.ends[this.total - this.count + index - 1] + 1;
  }

  length(index: number): number {
    if (!(index >>> 0 === index && index < this.count)) this.refuse(index);
    const word = this.total - this.count + index;
    return this.ends[word] - this.ends[word - 1] - 1;
  }

  /** The test before it is written out, because a call would cost as much as the rest. */
  private refuse(index: number): void {
    checkInteger("index", index, 0, this.count - 1);
  }
}
