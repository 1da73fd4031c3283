// Arguments: the plan as JSON, the folder of inputs, and what to count: "collections", "garbage" or "none".
import type { Case, Plan } from "../case.js";
import { compareAll, type Meter } from "../compare.js";
import type { Inputs } from "../inputs.js";
import { argument, collections, heapInUse, mapFile, measure, now, print } from "./host.js";

function collectorWork(traffic: () => void): Record<string, number> {
  const liveBefore = heapInUse().slots;
  const before = collections();
  traffic();
  const count = collections() - before;
  const kept = heapInUse().slots - liveBefore;
  return { collections: count, "slots kept": kept };
}

function garbage(traffic: () => void): Record<string, number> {
  const { slots, chunkBytes } = measure(traffic);
  return { slots, "chunk bytes": chunkBytes };
}

/** Makes a file in `cases` a program. The file is preloaded, so `casesOf` and its sides must make every buffer. */
export function defineCases(casesOf: (inputs: Inputs) => Case[]): void {
  const main = (): void => {
    // The first call makes the object that counts.
    collections();
    const input = (name: string): Uint8Array => new Uint8Array(mapFile(`${argument(1)}/${name}`));
    const meter: Meter = {
      now,
      memoryOf: { garbage, collections: collectorWork }[argument(2)] ?? ((): Record<string, number> => ({})),
    };
    const inputs = { text: input("text"), slip: input("slip"), cobs: input("cobs"), binary: input("binary") };
    compareAll(casesOf(inputs), JSON.parse(argument(0)) as Plan, meter, print);
  };
  Object.assign(globalThis, { main });
}
