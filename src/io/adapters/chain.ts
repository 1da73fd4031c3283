import type { ReadErrorOf } from "../traits/error-of.js";
import type { LentBuffer } from "./take.js";
import type { BufRead, Read } from "../traits/traits.js";

/** Reads `first` to its end, and then `second`. It is a `BufRead` if both are. */
export class Chain<A extends Read = Read, B extends Read = Read> implements Read<ReadErrorOf<A | B>> {
  readonly first: A;
  readonly second: B;
  private current: Read & BufRead;

  constructor(first: A, second: B) {
    this.current = first as A & BufRead;
    this.first = first;
    this.second = second;
  }

  get buffer(): LentBuffer<A | B> {
    return this.current.buffer as LentBuffer<A | B>;
  }

  get start(): number {
    return this.current.start;
  }

  /** Goes back to `first`, for use once the sources have been rewound or refilled. */
  reset(): void {
    this.current = this.first as A & BufRead;
  }

  read(
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | ReadErrorOf<A | B> {
    const count = this.current.read(buf, offset, length);
    return (count || (length && this.moveOn() ? this.current.read(buf, offset, length) : 0)) as
      number | ReadErrorOf<A | B>;
  }

  fillBuf(this: Chain<A & BufRead, B & BufRead>): number | ReadErrorOf<A | B> {
    return (this.current.fillBuf() || (this.moveOn() ? this.current.fillBuf() : 0)) as
      number | ReadErrorOf<A | B>;
  }

  consume(this: Chain<A & BufRead, B & BufRead>, count: number): void {
    this.current.consume(count);
  }

  private moveOn(): boolean {
    const ended: Read = this.current;
    this.current = this.second as B & BufRead;
    return ended !== this.current;
  }
}
