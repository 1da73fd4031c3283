// Arguments: the plan as JSON, the folder of inputs, and "garbage" to count with the collector off.
import type { Plan } from "../case.js";
import { Comparison, type Meter } from "../compare.js";
import { casesOf } from "./cases.js";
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

function main(): void {
  // The first call makes the object that counts.
  collections();
  const plan = JSON.parse(argument(0)) as Plan;
  const input = (name: string): Uint8Array => new Uint8Array(mapFile(`${argument(1)}/${name}`));
  const meter: Meter = { now, memoryOf: argument(2) === "garbage" ? garbage : collectorWork };
  for (const subject of casesOf({
    text: input("text"),
    slip: input("slip"),
    cobs: input("cobs"),
    binary: input("binary"),
  }))
    if (plan.cases.includes(subject.name)) print(JSON.stringify(new Comparison(subject, plan).run(meter)));
}

Object.assign(globalThis, { main });
