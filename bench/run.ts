import { Command, Option } from "commander";
import { readFileSync, writeFileSync } from "node:fs";
import { type Plan, USUAL_CHUNK } from "./case.js";
import { drawChart } from "./chart.js";
import { type Engine, ENGINES } from "./engines.js";
import { FIRMWARE_ENGINES } from "./firmware/engines.js";
import { flashFigures } from "./flash.js";
import { type Inputs, makeInputs } from "./inputs.js";
import { figure, garbageText, keptText, type Row, summarise, table } from "./summary.js";

const ALL_ENGINES: readonly Engine[] = [...ENGINES, ...FIRMWARE_ENGINES];
const MAX_CAPTURE = 1_000_000;
/** Small chunks are slow, so those runs take the start of the input. */
const SHORT_INPUT = 6000;

interface Options {
  readonly capture?: string;
  readonly engine?: string;
  readonly case?: string;
  readonly chunk?: string;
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

async function measure(engine: Engine, inputs: Inputs, changes: Partial<Plan>): Promise<Row[]> {
  const { name, passes, rounds, goals } = engine;
  const plan = { only: "", chunkSize: USUAL_CHUNK, passes, rounds, ...changes };
  if (goals)
    plan.only = `^(${Object.keys(goals)
      .filter((one) => new RegExp(plan.only).test(one))
      .join("|")})$`;
  return (await engine.run(plan, inputs)).map((outcome) => {
    if (!outcome.agree) throw new Error(`${name} ${outcome.name}: the two sides found different results`);
    if (!outcome.count) throw new Error(`${name} ${outcome.name}: the input holds nothing to find`);
    const goal = goals && plan.chunkSize === USUAL_CHUNK ? goals[outcome.name] : outcome.goal;
    return summarise(name, plan.chunkSize, goal, outcome);
  });
}

function printTable(
  title: string,
  head: string[],
  rows: Row[],
  cells: (row: Row, index: number) => string[],
): void {
  if (!rows.length) return;
  console.log(
    `\n${title}\n\n${table(
      ["engine", "case", ...head],
      rows.map((row, i) => [row.engine, row.name, ...cells(row, i)]),
    )}`,
  );
}

async function printScaling(engines: Engine[], inputs: Inputs): Promise<void> {
  const rows: Row[] = [];
  for (const engine of engines)
    rows.push(
      ...(await measure(engine, inputs, { only: "^(lines|nmea)$", passes: 10 * engine.passes, rounds: 3 })),
    );
  printTable("Tenfold input", ["ours, ns/byte", "ratio", "memory kept"], rows, (row) => [
    figure(row.oursNsPerByte),
    figure(row.ratio.median),
    keptText(row.outcome.oursMemory),
  ]);
}

async function run(options: Options): Promise<void> {
  const inputs = makeInputs(options.capture === undefined ? undefined : readCapture(options.capture));
  const engines = ALL_ENGINES.filter((engine) => {
    if (options.engine && engine.name !== options.engine) return false;
    const reason = engine.unavailable();
    if (reason) console.log(`${engine.name} skipped: ${reason}`);
    return !reason;
  });
  const rows: Row[] = [];
  const short = makeInputs(wholeLines(inputs.text, SHORT_INPUT));
  for (const engine of engines)
    for (const chunkSize of options.chunk ? [Number(options.chunk)] : engine.chunkSizes)
      rows.push(
        ...(await measure(engine, chunkSize < USUAL_CHUNK ? short : inputs, {
          only: options.case ?? "",
          chunkSize,
        })),
      );
  if (!rows.length) throw new Error("no case was run");
  const usual = rows.filter(({ chunkSize }) => chunkSize === USUAL_CHUNK);

  const head = ["chunk", "ours, ns/byte", "peer, ns/byte", "ratio", "quartiles", "goal"];
  printTable("Speed", head, rows, ({ outcome, chunkSize, oursNsPerByte, peerNsPerByte, ratio, goal }) => [
    outcome.chunked ? `${chunkSize}` : "",
    figure(oursNsPerByte),
    figure(peerNsPerByte),
    figure(ratio.median),
    `${figure(ratio.low)} to ${figure(ratio.high)}`,
    ratio.median >= goal ? `${goal}` : `${goal}, missed`,
  ]);
  const hzOf = (row: Row): number => FIRMWARE_ENGINES.find(({ name }) => name === row.engine)?.hz ?? 0;
  printTable("Cycles a byte, as firmware", ["ours", "peer"], rows.filter(hzOf), (row) =>
    [row.oursNsPerByte, row.peerNsPerByte].map((ns) => figure((ns * hzOf(row)) / 1e9)),
  );
  printTable("Garbage for each megabyte", ["ours", "peer"], usual, ({ outcome }) => [
    garbageText(outcome.oursMemory, outcome.bytes),
    garbageText(outcome.peerMemory, outcome.bytes),
  ]);
  if (!options.quick) {
    await printScaling(
      engines.filter((engine) => ENGINES.includes(engine)),
      inputs,
    );
    const figures = flashFigures().map(({ label, value, unit }) => [
      label,
      `${Number(value.toFixed(2))} ${unit}`,
    ]);
    console.log(`\nFlash, on the simulated bus\n\n${table(["figure", "value"], figures)}`);
    console.log('\n"npm run size" gives the code size and RAM of each part.');
  }
  if (options.chart) writeFileSync(options.chart, drawChart(usual));
  if (options.json)
    console.log(
      JSON.stringify(
        rows.map((row) => ({
          engine: row.engine,
          case: row.chunkSize === USUAL_CHUNK ? row.name : `${row.name}/${row.chunkSize}`,
          ratio: Number(row.ratio.median.toFixed(3)),
        })),
      ),
    );
}

try {
  await new Command("npm run bench --")
    .description("Times steadyio against the usual code for each engine.")
    .option("--capture <file>", "read this NMEA capture in place of generated input")
    .addOption(
      new Option("--engine <name>", "run one engine only").choices(ALL_ENGINES.map(({ name }) => name)),
    )
    .option("--case <pattern>", "run the cases whose names match this regular expression")
    .addOption(new Option("--chunk <bytes>", "run one chunk size only").choices(["1", "4", "8", "16", "64"]))
    .option("--quick", "leave out the run with long input, and the flash figures")
    .option("--chart <file>", "draw the ratios as SVG")
    .option("--json", "end with the ratios as a line of JSON")
    .action(run)
    .parseAsync();
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 1;
}
