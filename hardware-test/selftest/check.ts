import type { Board } from "../client/board.js";
import { firstDifference } from "../client/call.js";
import { hexNumber } from "../client/text.js";

/** A part of a board that the self-test checks. */
export type SelfTestGroup = "link" | "pins" | "uart" | "spi" | "i2c" | "flash";

/** What the self-test may do. */
export interface SelfTestOptions {
  /** The only flash that is written: whole erase blocks, whose content is lost. Without it, no flash is written. */
  readonly flashRange?: { readonly address: number; readonly length: number };
  /** Which flash to check. The agent's first by default. */
  readonly flashName?: string;
  /** The parts that are not wired. */
  readonly skip?: readonly SelfTestGroup[];
  /** Called as each check ends. */
  readonly onResult?: (result: SelfTestResult) => void;
}

/** How one check went. */
export interface SelfTestResult {
  readonly group: SelfTestGroup;
  readonly name: string;
  readonly status: "pass" | "fail" | "skip";
  /** What was seen, what to check, or why it was skipped. */
  readonly detail: string;
}

/** One check. `run` gives what it saw, or throws. */
export interface Check {
  readonly group: SelfTestGroup;
  readonly name: string;
  /** The wiring to look at after a failure. */
  readonly hint?: string;
  run(board: Board, options: SelfTestOptions): Promise<string>;
}

/** Thrown by a check that cannot run here. */
export class Skip extends Error {}

/** Gives a unit of the board, or skips the check if the agent has none such. */
export function needs<T>(find: () => T): T {
  try {
    return find();
  } catch (error) {
    throw new Skip((error as Error).message);
  }
}

/** Bytes in which any 256 from a multiple of 256 hold every value, and neighbouring pages differ. */
export function pattern(length: number, seed: number = 0): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => index * 37 + (index >> 8) + seed);
}

/** Throws at the first byte that differs. */
export function expectBytes(actual: Uint8Array, expected: Uint8Array): void {
  const at = firstDifference(expected, actual);
  if (at < 0) return;
  if (actual.length !== expected.length)
    throw new Error(`got ${actual.length} bytes, not ${expected.length}`);
  throw new Error(
    `byte ${at} of ${expected.length} is ${hexNumber(actual[at])}, not ${hexNumber(expected[at])}`,
  );
}
