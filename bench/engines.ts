// Runs a plan on each engine, in a process of its own.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "../tools/bundle.js";
import { espruinoCommand, espruinoUnavailable, runEspruino } from "../tools/espruino/script.js";
import { findFiles } from "../tools/files.js";
import { hostUnavailable } from "../tools/xs/build-host.js";
import { xsCommand } from "../tools/xs/script.js";
import type { Outcome, Plan } from "./case.js";
import { type Inputs, lineEndOf } from "./inputs.js";

const DEADLINE_MS = 600000;
const NO_TIME = "bench/xs/still-time.ts";

export interface Engine {
  readonly name: string;
  readonly chunkSizes: readonly number[];
  /** Where only some cases apply: their names, each with its goal at the usual chunk size. */
  readonly goals?: Readonly<Record<string, number>>;
  /** How many passes make a round that is long enough to time. */
  readonly passes: number;
  readonly rounds: number;
  /** Why it cannot run here, or undefined. */
  unavailable(): string | undefined;
  run(plan: Plan, inputs: Inputs): Promise<Outcome[]>;
}

function outcomesIn(output: string): Outcome[] {
  return (output.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line) as Outcome);
}

function execute(command: string, args: string[]): Outcome[] {
  return outcomesIn(
    execFileSync(command, args, {
      encoding: "utf8",
      timeout: DEADLINE_MS,
      stdio: ["ignore", "pipe", "inherit"],
    }),
  );
}

async function withFolder<T>(
  files: Readonly<Record<string, Uint8Array | string>>,
  use: (folder: string) => T,
): Promise<Awaited<T>> {
  const folder = mkdtempSync(join(tmpdir(), "steadyio-bench-"));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs each file in a process of its own, because together they would not fit a board's heap. */
function xs(kernels: "c" | "portable", files: readonly string[]): Engine["run"] {
  const commands = new Map<string, ReturnType<typeof xsCommand>>();
  const aliases = { time: NO_TIME, timer: NO_TIME };

  async function runFile(file: string, plan: Plan, folder: string): Promise<Outcome[]> {
    const run = async (nodemcu: boolean, rounds: number, meter: string): Promise<Outcome[]> => {
      const built = commands.get(file + nodemcu) ?? xsCommand([file], { kernels, nodemcu, aliases });
      commands.set(file + nodemcu, built);
      const { command, args } = await built;
      return execute(command, [...args, JSON.stringify({ ...plan, rounds }), folder, meter]);
    };
    const timed = await run(true, plan.rounds, "collections");
    // Garbage is counted with the collector off, which takes a large heap.
    const counted = timed.length ? await run(false, 0, "garbage") : [];
    return timed.map((outcome, index) => ({
      ...outcome,
      oursMemory: { ...counted[index].oursMemory, ...outcome.oursMemory },
      peerMemory: { ...counted[index].peerMemory, ...outcome.peerMemory },
    }));
  }

  return (plan, inputs) =>
    withFolder(inputs, async (folder) => {
      const outcomes: Outcome[] = [];
      for (const file of files) outcomes.push(...(await runFile(file, plan, folder)));
      return outcomes;
    });
}

export const ENGINES: readonly Engine[] = [
  {
    name: "xs",
    chunkSizes: [64, 4, 1],
    passes: 2,
    rounds: 15,
    unavailable: hostUnavailable,
    run: xs("c", findFiles("bench/xs/cases", /\.ts$/)),
  },
  {
    name: "xs-mod",
    chunkSizes: [64],
    goals: { nmea: 0.7 },
    passes: 1,
    rounds: 15,
    unavailable: hostUnavailable,
    run: xs("portable", ["bench/xs/cases/frames.ts"]),
  },
  {
    name: "espruino",
    chunkSizes: [64, 8, 1],
    passes: 1,
    rounds: 9,
    unavailable: espruinoUnavailable,
    async run(plan, inputs) {
      const options = { globals: { plan, lineEnd: lineEndOf(inputs.text) }, data: inputs, minify: true };
      const outcomes: Outcome[] = [];
      // Each top-level name in a script slows every call, so each file is a script of its own.
      for (const file of findFiles("bench/espruino/cases", /\.ts$/))
        outcomes.push(
          ...outcomesIn(runEspruino(await espruinoCommand([file], options), { timeoutMs: DEADLINE_MS })),
        );
      return outcomes;
    },
  },
  {
    name: "node",
    chunkSizes: [64, 4, 1],
    goals: { lines: 2, slip: 2 },
    passes: 20,
    rounds: 15,
    unavailable: () => undefined,
    async run(plan, inputs) {
      const banner = {
        js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
      };
      const script = await bundle(["bench/node/main.ts"], {
        kernels: "node",
        platform: "node",
        format: "esm",
        external: ["serialport"],
        banner,
      });
      return withFolder({ ...inputs, "main.mjs": script }, (folder) =>
        execute(process.execPath, [join(folder, "main.mjs"), JSON.stringify(plan), folder]),
      );
    },
  },
];
