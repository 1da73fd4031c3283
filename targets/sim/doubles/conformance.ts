/* eslint-disable steadyio/no-allocation -- checks run in tests, and build what they need */
// What the read and write suites share.
import { checkInteger } from "../../../src/io/check.js";
import { constant, type IoError, isError } from "../../../src/io/errors/error.js";
import { isTransient } from "../../../src/io/transfer/retry.js";

/** One rule of a contract, in the form that test runners take: `it(check.name, check.run)`. */
export interface ConformanceCheck {
  readonly name: string;
  /** Throws if the stream breaks the rule. It returns a promise only if the fixture's `wait` does. */
  readonly run: () => void | Promise<void>;
}

/** How to set up a conformance suite. */
export interface ConformanceOptions {
  /** How many bytes each check moves, from 0 to 65535. 300 by default. */
  readonly length?: number;
}

/** A new stream for one check, and what it needs from its surroundings. */
export interface Fixture<S> {
  readonly stream: S;
  /** Called after each `WouldBlock`, to let the other end move: run a clock, drain a ring, or await a timer. */
  wait?(): unknown;
  /** Called when the check is over, also if it failed. */
  close?(): void;
}

/** What one step of a check came to. */
export type Outcome = "moved" | "blocked" | "interrupted" | "done";

const MAX_STALLS = 1000;
const SIZES = constant([1, 2, 7, 64, 3, 300]);
/** Bytes around a range, which no call may touch. */
export const MARGIN = 3;

export function demand(holds: unknown, complaint: string): void {
  if (!holds) throw new Error(complaint);
}

export function sizeFor(call: number): number {
  return SIZES[call % SIZES.length];
}

/** Bytes with no short period. Any 256 from a multiple of 256 hold every value. */
export function pattern(options: ConformanceOptions): Uint8Array {
  const length = options.length ?? 300;
  checkInteger("length", length, 0, 65535);
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = (i * 167 + (i >> 8)) & 0xff;
  return bytes;
}

/** Returns a call's count, or -1 for "not now". Anything else breaks the contract. */
export function countOf(result: unknown, offered: number): number {
  if (isTransient(result)) return -1;
  if (isError(result)) throw new Error("unexpected " + result.kind + ": " + result.message);
  checkInteger("a call's count", result as number, 0, offered);
  return result as number;
}

/** Which kind of "not now" a result is. */
export function stallOf(result: unknown): Outcome {
  return (result as IoError).kind === "WouldBlock" ? "blocked" : "interrupted";
}

export function demandThrow(action: () => unknown, what: string): void {
  let threw = false;
  try {
    action();
  } catch {
    threw = true;
  }
  demand(threw, what + " must throw");
}

export function demandRangeChecks(
  transfer: (buf: Uint8Array, offset: number, length: number) => unknown,
): void {
  const buf = new Uint8Array(4);
  demandThrow(() => transfer(buf, 2, 3), "a range that ends past the buffer");
  demandThrow(() => transfer(buf, 5, 0), "an offset past the buffer");
  demandThrow(() => transfer(buf, -1, 2), "a negative offset");
  demandThrow(() => transfer(buf, 0, -1), "a negative length");
  demandThrow(() => transfer(buf, 0, 1.5), "a fractional length");
}

/** Runs `step` until it is done, and closes the fixture. */
export function drive(fixture: Fixture<unknown>, step: () => Outcome): void | Promise<void> {
  let stalls = 0;
  const close = (): void => fixture.close?.();
  const resume = (): void | Promise<void> => {
    for (let outcome = step(); outcome !== "done"; outcome = step()) {
      stalls = outcome === "moved" ? 0 : stalls + 1;
      demand(
        stalls < MAX_STALLS,
        "no progress after " + MAX_STALLS + " tries: were bytes lost, or is `wait` missing?",
      );
      const waiting = outcome === "blocked" && fixture.wait?.();
      if (waiting instanceof Promise) return waiting.then(resume);
    }
    return undefined;
  };
  const fail = (error: unknown): never => {
    close();
    throw error;
  };
  let running: void | Promise<void> = undefined;
  try {
    running = resume();
  } catch (error) {
    fail(error);
  }
  return running ? running.then(close, fail) : close();
}
