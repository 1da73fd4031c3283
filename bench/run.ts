import { Command, Option } from "commander";
import { readFileSync, writeFileSync } from "node:fs";
import type { Plan } from "./case.js";
import { drawChart } from "./chart.js";
import { type Engine, ENGINES } from "./engines.js";
import { flashFigures } from "./flash.js";
import { type Inputs, makeInputs } from "./inputs.js";
import { figure, garbageText, keptText, type Row, summarise, table } from "./summary.js";

const MAX_CAPTURE = 1_000_000;
/** A byte at a time is slow, so that run takes the start of the input. */
const SINGLE_BYTES = 6000;

interface Options {
  readonly capture?: string;
  readonly engine?: string;
  readonly quick?: boolean;
  readonly chart?: string;
  readonly json?: boolean;
}

function readCapture(path: string): Uint8Array {
  const bytes = readFileSync(path);
  if (bytes.length > MAX_CAPTURE) throw new Error(`the capture is over ${MAX_CAPTURE} bytes`);
  // The peers decode text, and would throw.
  if (bytes.some((byte) => byte > 0x7f || !byte)) throw new Error("the capture has bytes that are not text");
  return wholeLines(bytes, bytes.length);
}

function wholeLines(text: Uint8Array, most: number): Uint8Array {
  const end = text.lastIndexOf(10, most - 1) + 1;
  if (!end) throw new Error("the capture has no line");
  return text.subarray(0, end);
}

async function measure(engine: Engine, inputs: Inputs, changes: Partial<Plan> = {}): Promise<Row[]> {
  const plan = {
    cases: Object.keys(engine.goals),
    chunkSize: 64,
    passes: engine.passes,
    rounds: engine.rounds,
    ...changes,
  };
  const outcomes = await engine.run(plan, inputs);
  if (outcomes.length !== plan.cases.length) throw new Error(`${engine.name} did not run every case`);
  for (const { name, agree, count } of outcomes) {
    if (!agree) throw new Error(`${engine.name} ${name}: the two sides found different results`);
    if (!count) throw new Error(`${engine.name} ${name}: the input holds nothing to find`);
  }
  return outcomes.map((outcome) => summarise(engine.name, engine.goals[outcome.name], outcome));
}

function printTable(
  title: string,
  head: string[],
  rows: Row[],
  cells: (row: Row, index: number) => string[],
): void {
  console.log(
    `\n${title}\n\n${table(
      ["engine", "case", ...head],
      rows.map((row, i) => [row.engine, row.name, ...cells(row, i)]),
    )}`,
  );
}

async function printScaling(engines: Engine[], inputs: Inputs, rows: Row[]): Promise<void> {
  const short = makeInputs(wholeLines(inputs.text, SINGLE_BYTES));
  const single: Row[] = [];
  const tenfold: Row[] = [];
  for (const engine of engines) {
    single.push(...(await measure(engine, short, { chunkSize: 1, rounds: 5 })));
    tenfold.push(...(await measure(engine, inputs, { passes: 10 * engine.passes, rounds: 5 })));
  }
  const head = ["1-byte chunks: ns/byte", "ratio", "tenfold input: ns/byte", "ratio", "memory kept"];
  printTable("Small chunks, and long input", head, rows, (_, i) => [
    ...[single[i], tenfold[i]].flatMap((row) => [figure(row.oursNsPerByte), figure(row.ratio.median)]),
    keptText(tenfold[i].outcome.oursMemory),
  ]);
}

async function run(options: Options): Promise<void> {
  const inputs = makeInputs(options.capture === undefined ? undefined : readCapture(options.capture));
  const engines = ENGINES.filter((engine) => {
    if (options.engine && engine.name !== options.engine) return false;
    const reason = engine.unavailable();
    if (reason) console.log(`${engine.name} skipped: ${reason}`);
    return !reason;
  });
  const rows: Row[] = [];
  for (const engine of engines) rows.push(...(await measure(engine, inputs)));

  const head = ["ours, ns/byte", "peer, ns/byte", "ratio", "quartiles", "goal"];
  printTable("Speed, in 64-byte chunks", head, rows, ({ oursNsPerByte, peerNsPerByte, ratio, goal }) => [
    figure(oursNsPerByte),
    figure(peerNsPerByte),
    figure(ratio.median),
    `${figure(ratio.low)} to ${figure(ratio.high)}`,
    ratio.median >= goal ? `${goal}` : `${goal}, missed`,
  ]);
  printTable("Garbage for each megabyte", ["ours", "peer"], rows, ({ outcome }) => [
    garbageText(outcome.oursMemory, outcome.bytes),
    garbageText(outcome.peerMemory, outcome.bytes),
  ]);
  if (!options.quick) {
    await printScaling(engines, inputs, rows);
    const figures = flashFigures().map(({ label, value, unit }) => [
      label,
      `${Number(value.toFixed(2))} ${unit}`,
    ]);
    console.log(`\nFlash, on the simulated bus\n\n${table(["figure", "value"], figures)}`);
    console.log('\n"npm run size" gives the code size and RAM of each part.');
  }
  if (options.chart) writeFileSync(options.chart, drawChart(rows));
  if (options.json)
    console.log(
      JSON.stringify(
        rows.map((row) => ({
          engine: row.engine,
          case: row.name,
          ratio: Number(row.ratio.median.toFixed(3)),
        })),
      ),
    );
}

try {
  await new Command("npm run bench --")
    .description("Times steadyio against the usual code for each engine.")
    .option("--capture <file>", "read this NMEA capture in place of generated input")
    .addOption(new Option("--engine <name>", "run one engine only").choices(ENGINES.map(({ name }) => name)))
    .option("--quick", "leave out the runs with small chunks and long input, and the flash figures")
    .option("--chart <file>", "draw the ratios as SVG")
    .option("--json", "end with the ratios as a line of JSON")
    .action(run)
    .parseAsync();
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 1;
}
