import { ECHO } from "../../src/hil/protocol.js";
import type { Board } from "../client/board.js";
import { firstDifference } from "../client/call.js";
import { HilError } from "../client/error.js";
import type { ReplyReader } from "../client/reply-reader.js";
import type { WireRequest } from "../client/session.js";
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

/** Sends a request that only the self-test makes, and that no trace keeps. Skips the check if it is not served. */
export async function ask(board: Board, unit: string, request: WireRequest): Promise<ReplyReader> {
  const { session } = board.backend;
  if (!session) throw new Skip("a replay has no agent");
  try {
    return await session.request({ ...request, unit: session.numberOf(unit) });
  } catch (error) {
    const unserved = error instanceof HilError && ["Unsupported", "NotFound"].includes(error.kind);
    throw unserved && error.outcome === "not-run" ? new Skip(error.message) : error;
  }
}

/** Leaves `data` in the agent's reply buffer, where it shows if the next read fills nothing in. */
export async function plant(board: Board, data: Uint8Array): Promise<void> {
  await board.backend.session?.request({ operation: ECHO, data });
}

/** Either side of the 4-byte words and the 64- and 128-byte FIFOs of common controllers. */
const AWKWARD_LENGTHS = [1, 2, 3, 4, 5, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256];

/** The lengths at which drivers go wrong. */
export function lengthsUpTo(max: number): number[] {
  return [...AWKWARD_LENGTHS.filter((length) => length < max), max];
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
