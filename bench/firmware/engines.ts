// Counts the cycles of whole jobs as firmware on the emulated chips, interrupts included.
import type { Memory, Outcome } from "../case.js";
import type { Engine } from "../engines.js";
import { Board, type Chip, chips, imageUnavailable } from "./boards.js";
import {
  COMPOSED,
  DECIMALS,
  JOB_NAMES,
  type JobName,
  PARSE_ROUNDS,
  REPORT,
  type Tally,
  WORK,
} from "./jobs.js";

const [OURS, PLAIN] = ["bench-ours-bundled", "bench-plain-bundled"];
const GOALS: Partial<Record<JobName, number>> = { "gps-fix": 10, compose: 1.5 };
/** Emulation is slow and exact, so this much input is enough. */
const MOST_BYTES = 8000;
const ECHOED_LINE = `${"the quick brown fox jumps over the lazy dog".padEnd(52, ".")}\r\n`;
/** Long enough for a reply to have left, and for the last delivery or a job's work to be done. */
const [ECHO_PAUSE_MS, SETTLE_MS, WORK_MS] = [10, 30, 1000];

/** Texts that each arrive back to back, or the size of the work that a job does with no input. */
type Input = readonly string[] | number;

function inputsFrom(capture: Uint8Array): Record<JobName, Input> {
  const text = Buffer.from(capture).toString("latin1");
  const startOf = (lines: string): string[] => [lines.slice(0, lines.lastIndexOf("\n", MOST_BYTES) + 1)];
  return {
    nmea: startOf(text),
    "gps-fix": startOf(text),
    gga: startOf((text.match(/^\$..GGA.*\r?\n/gm) ?? []).join("")),
    lines: startOf(text),
    echo: new Array<string>(40).fill(ECHOED_LINE),
    compose: COMPOSED * "temp=21.56 n=1001".length,
    parse: PARSE_ROUNDS * DECIMALS.length,
  };
}

/** One side's run of a job. */
interface Run {
  readonly cycles: number;
  readonly memory: Memory;
  readonly tally: Tally;
  /** What the job sent back. */
  readonly replies: string;
}

/** Boots an image, and gives it a job. */
function runJob(chip: Chip, app: string, job: JobName, input: Input): Run {
  const board = new Board(chip, app);
  const nextTally = (): Tally => JSON.parse(board.console.take(/\{.*\}\n/)[0]) as Tally;
  nextTally();
  board.console.send([JOB_NAMES.indexOf(job)]);
  nextTally();
  board.run(SETTLE_MS);
  // An operating system's tick belongs to neither side.
  const idleFrom = board.machine.cycles;
  board.run(SETTLE_MS);
  const [startedAt, startCycles] = [board.now, board.machine.cycles];
  const [collections, allocations] = [board.countCalls("fxCollect"), board.countCalls(chip.allocator)];
  if (typeof input === "number") {
    board.console.send([WORK]);
    board.run(WORK_MS);
  } else {
    for (const text of input) board.device.send(text, ECHO_PAUSE_MS);
    board.device.finish(SETTLE_MS);
  }
  const idleCycles = ((startCycles - idleFrom) * (board.now - startedAt)) / SETTLE_MS;
  const cycles = board.machine.cycles - startCycles - idleCycles;
  const memory = { collections: collections(), "C-heap allocations": allocations() };
  board.console.send([REPORT]);
  return { cycles, memory, tally: nextTally(), replies: board.device.text };
}

function compare(chip: Chip, job: JobName, input: Input): Outcome {
  const [ours, peer] = [OURS, PLAIN].map((app) => runJob(chip, app, job, input));
  return {
    name: job,
    bytes: typeof input === "number" ? input : input.join("").length,
    goal: GOALS[job] ?? 1,
    chunked: false,
    count: ours.tally.count || ours.replies.length,
    agree:
      ours.tally.count === peer.tally.count &&
      Math.abs(ours.tally.sum - peer.tally.sum) < 1e-6 &&
      ours.replies === peer.replies,
    oursMs: [(1000 * ours.cycles) / chip.hz],
    peerMs: [(1000 * peer.cycles) / chip.hz],
    oursMemory: ours.memory,
    peerMemory: peer.memory,
  };
}

/** One engine for each chip. A time is the cycles that were not idle, at the chip's `hz`. */
export const FIRMWARE_ENGINES: readonly (Engine & { readonly hz: number })[] = chips.map((chip) => ({
  name: chip.name.toLowerCase(),
  hz: chip.hz,
  chunkSizes: [64],
  passes: 1,
  rounds: 1,
  unavailable: () => imageUnavailable(chip, OURS) ?? imageUnavailable(chip, PLAIN),
  async run(plan, { text }) {
    const inputs = inputsFrom(text);
    return JOB_NAMES.filter((job) => new RegExp(plan.only).test(job)).map((job) =>
      compare(chip, job, inputs[job]),
    );
  },
}));
