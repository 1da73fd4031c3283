import { checkRange } from "#kernels";
import { checkInteger } from "../check.js";
import type { ReadErrorOf } from "../traits/error-of.js";
import { checkCount } from "../transfer/exact.js";
import { MAX_EXACT } from "../limits.js";
import type { BufRead, Read } from "../traits/traits.js";

/** The type of a wrapper's `buffer`. It makes the wrapper a `BufRead` only if what it wraps is one. */
export type LentBuffer<S> = [S] extends [BufRead] ? Uint8Array : undefined;

/** Ends a source after `limit` bytes, and leaves the rest unread. It is a `BufRead` if its source is. */
export class Take<S extends Read = Read> implements Read<ReadErrorOf<S>> {
  /** The source. */
  readonly inner: S;
  private left!: number;

  /** `limit` is from 0 to 2^53 - 1. */
  constructor(inner: S, limit: number) {
    this.setLimit(limit);
    this.inner = inner;
  }

  /** How many more bytes may be read. */
  get limit(): number {
    return this.left;
  }

  get buffer(): LentBuffer<S> {
    return (this.inner as Partial<BufRead>).buffer as LentBuffer<S>;
  }

  get start(): number {
    return (this.inner as Read as Read & BufRead).start;
  }

  /** Allows `limit` bytes from here on, so that one `Take` serves many records. */
  setLimit(limit: number): void {
    checkInteger("limit", limit, 0, MAX_EXACT);
    this.left = limit;
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | ReadErrorOf<S> {
    checkRange(buf, offset, length);
    const left = this.left;
    const offered = length < left ? length : left;
    const count = offered && this.inner.read(buf, offset, offered);
    if (count === offered) this.left = left - offered;
    else if (typeof count === "number") this.left = left - checkCount(count, offered);
    return count as number | ReadErrorOf<S>;
  }

  fillBuf(this: Take<S & BufRead>): number | ReadErrorOf<S> {
    const count = this.left && this.inner.fillBuf();
    return typeof count === "number" && count > this.left ? this.left : (count as number | ReadErrorOf<S>);
  }

  consume(this: Take<S & BufRead>, count: number): void {
    if (count >>> 0 !== count || count > this.left) checkInteger("count", count, 0, this.left);
    this.inner.consume(count);
    this.left -= count;
  }
}
