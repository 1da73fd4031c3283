// Cases whose pass repeats one small job.
import type { Case, Results, Side } from "../case.js";

export const ROUNDS = 1000;

/**
 * Sets up one side, and gives a pass. That does the job `ROUNDS` times in a loop of its own, so that no call of ours
 * dilutes the ratio, and returns a sum of the numbers that it found, or the bytes or text that it made last.
 */
export type Loop = () => () => number | Uint8Array | string;

function sideOf(loop: Loop): Side {
  return (results: Results) => {
    const pass = loop();
    return () => {
      const outcome = pass();
      results.count += ROUNDS;
      results.inspect?.(outcome);
    };
  };
}

export function job(name: string, bytesEach: number, ours: Loop, peer: Loop, goal?: number): Case {
  return { name, bytes: ROUNDS * bytesEach, goal, ours: sideOf(ours), peer: sideOf(peer) };
}

/** Bytes that differ from their neighbours. */
export function pattern(length: number): Uint8Array {
  return new Uint8Array(length).map((_, index) => index * 37 + 11);
}

export const bytesOf = (text: string): Uint8Array => new Uint8Array(ArrayBuffer.fromString(text));
