import { checkRange } from "#kernels";
import { checkInteger, MAX_SIZE } from "../../../src/io/check.js";
import { type IoError, isError } from "../../../src/io/errors/error.js";
import { Interrupted, WouldBlock } from "../../../src/io/errors/stream-errors.js";
import type { LentBuffer } from "../../../src/io/adapters/take.js";
import type { BufRead, Read, Write } from "../../../src/io/traits/traits.js";

/** How to set up a `FaultyStream`. */
export interface FaultyStreamOptions {
  /** The same seed gives the same faults, on every engine. From 0 to 2^30 - 1; 1 by default. */
  readonly seed?: number;
  /** The errors to choose from. `WouldBlock` and `Interrupted` by default. */
  readonly errors?: readonly IoError[];
  /** The share of calls that give an error, from 0 to 1. 0.25 by default. */
  readonly errorRate?: number;
  /** Each other call moves at most a random count from 1 to this. 8 by default. */
  readonly maxTransfer?: number;
}

const MODULUS = 2147483647;

/** Cuts a stream's transfers short, and fails some calls before they reach it. It loses and changes no byte. */
export class FaultyStream<S extends Read | Write> {
  /** The stream. */
  readonly inner: S;
  /** How many errors it has injected. */
  injected: number = 0;
  private readonly errors: readonly IoError[];
  private readonly errorRate: number;
  private readonly maxTransfer: number;
  private state: number;

  constructor(inner: S, options: FaultyStreamOptions = {}) {
    const seed = options.seed ?? 1;
    this.errors = options.errors ?? [WouldBlock, Interrupted];
    this.errorRate = options.errorRate ?? 0.25;
    this.maxTransfer = options.maxTransfer ?? 8;
    checkInteger("seed", seed, 0, MAX_SIZE);
    checkInteger("maxTransfer", this.maxTransfer, 1, MAX_SIZE);
    if (!(this.errorRate >= 0 && this.errorRate <= 1)) throw new Error("errorRate must be from 0 to 1");
    if (!this.errors.every(isError)) throw new Error("errors must all be IoErrors");
    this.inner = inner;
    this.state = seed + 1;
    // A small seed's first numbers are all small.
    for (let i = 0; i < 3; i++) this.random();
  }

  get buffer(): LentBuffer<S> {
    return (this.inner as Partial<BufRead>).buffer as LentBuffer<S>;
  }

  get start(): number {
    return (this.inner as S & BufRead).start;
  }

  read(
    this: FaultyStream<S & Read>,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return length && (this.fault() || this.inner.read(buf, offset, this.shorten(length)));
  }

  fillBuf(this: FaultyStream<S & BufRead>): number | IoError {
    const available = this.fault() || this.inner.fillBuf();
    return typeof available === "number" ? this.shorten(available) : available;
  }

  consume(this: FaultyStream<S & BufRead>, count: number): void {
    this.inner.consume(count);
  }

  write(
    this: FaultyStream<S & Write>,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return length && (this.fault() || this.inner.write(buf, offset, this.shorten(length)));
  }

  flush(this: FaultyStream<S & Write>): undefined | IoError {
    return this.fault() || this.inner.flush();
  }

  private fault(): IoError | undefined {
    if (!this.errors.length || this.random() >= this.errorRate) return undefined;
    this.injected++;
    return this.errors[Math.floor(this.random() * this.errors.length)];
  }

  private shorten(length: number): number {
    return Math.min(length, 1 + Math.floor(this.random() * this.maxTransfer));
  }

  /** Lehmer's generator, whose products stay exact in a double. Above 0 and below 1. */
  private random(): number {
    this.state = (this.state * 48271) % MODULUS;
    return this.state / MODULUS;
  }
}
