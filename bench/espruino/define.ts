import type { Case } from "../case.js";
import { compareAll } from "../compare.js";
import { plan } from "./host.js";

declare const process: { memory(): { usage: number; gc: number } };

function memoryOf(traffic: () => void): Record<string, number> {
  // The same steps with no traffic show what measuring itself takes.
  const measure = (action: () => void): number[] => {
    const before = process.memory().usage;
    action();
    const after = process.memory();
    return [after.usage - before, after.gc];
  };
  const idle = measure(() => undefined);
  const busy = measure(traffic);
  return { "blocks kept": busy[0] - idle[0], "blocks collected": busy[1] };
}

/** Runs those of `cases` that the plan asks for. */
export function defineCases(cases: readonly Case[]): void {
  compareAll(cases, plan, { now: () => getTime() * 1000, memoryOf }, print);
}
