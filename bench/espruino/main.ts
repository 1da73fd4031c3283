import { compareAll } from "../compare.js";
import { deviceCases } from "./cases/devices.js";
import { readingCases } from "./cases/reading.js";
import { writingCases } from "./cases/writing.js";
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

compareAll(
  readingCases.concat(writingCases, deviceCases),
  plan,
  { now: () => getTime() * 1000, memoryOf },
  print,
);
