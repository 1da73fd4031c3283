// Runs on the XS host, and counts what a file's actions allocate.
declare function native<F>(name: string): F;

interface Allocation {
  slots: number;
  chunkBytes: number;
}

export const print: (line: string) => void = native("measure_print");
export const allocationOf: (action: () => unknown) => Allocation = native("measure_allocation");

/** Of each kind, the most that any of `runs` runs allocates, the first included. */
export function mostAllocatedBy(action: () => unknown, runs: number): Allocation {
  const most = { slots: 0, chunkBytes: 0 };
  for (let run = 0; run < runs; run++) {
    const { slots, chunkBytes } = allocationOf(action);
    most.slots = Math.max(most.slots, slots);
    most.chunkBytes = Math.max(most.chunkBytes, chunkBytes);
  }
  return most;
}

/** Calls `setUp`, and measures each action that it returns. */
export function measureActions(setUp: unknown, runs: number): (Allocation & { action: string })[] {
  const actions = (typeof setUp === "function" ? setUp() : undefined) as
    Record<string, () => unknown> | undefined;
  const names = Object.keys(actions ?? {});
  if (!actions || !names.length || names.some((name) => typeof actions[name] !== "function"))
    throw "the file's default export must be a function that returns an object of functions, and no promise";
  return names.map((action) => ({ action, ...mostAllocatedBy(() => actions[action](), runs) }));
}
