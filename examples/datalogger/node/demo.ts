import type { IoError } from "steadyio";
import { StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";
import type { Report } from "../report.js";
import { Simulation } from "../simulation.js";
import { generateTrack } from "../track.js";
import { flashSizeFor } from "../used-flash.js";
import { explainNoNmea, quote, readCapture } from "./capture.js";

const TRACK_SECONDS = 600;
const TICK_MS = 5;
/** With nobody watching, the board's time runs faster than real time. */
const PIPED_SPEED = 20;

/** What to run, and what to print. */
export interface DemoOptions {
  /** A capture to play in place of the generated track. */
  readonly gps?: string;
  readonly json?: boolean;
  readonly console?: boolean;
}

/** Runs the logger on the simulated board. Throws an error of one line if the capture is of no use. */
export async function runDemo(options: DemoOptions): Promise<void> {
  const capture = options.gps === undefined ? generateTrack(TRACK_SECONDS) : await readCapture(options.gps);
  const simulation = new Simulation({ flashChip: { size: flashSizeFor(capture.length) } });
  const { clock, flashChip } = simulation.board;
  const { recorder } = simulation.logger;
  const started = clock.now();
  simulation.play(capture);
  const seconds = (clock.now() - started) / 1000;
  if (options.gps !== undefined && !recorder.sentences) throw new Error(explainNoNmea(options.gps, capture));
  if (options.console) await attachConsole(simulation, options.gps === undefined);

  const report = simulation.finish();
  if (!options.console) {
    const source = options.gps === undefined ? "a generated track" : quote(options.gps);
    console.log(`Data logger on a simulated board
  input      ${source}: ${capture.length} bytes, ${seconds.toFixed(1)} s at 115200 baud
  sentences  ${report.sentences} good, ${recorder.badSentences} bad
  fixes      ${report.fixes}
  stored     ${report.stored}, read back from flash after a remount
  dropped    ${report.dropped} bytes
  erased     ${flashChip.erases} of the chip's ${flashChip.storage.length / 4096} sectors while logging
  last fix   ${describeLast(report)}`);
  }
  if (options.json) console.log(JSON.stringify(report));
}

function describeLast({ last }: Report): string {
  if (!last) return "none: no GGA sentence had a quality above 0 and a position";
  return `${last.lat.toFixed(7)}, ${last.lon.toFixed(7)}`;
}

/** Serves the console on standard input and output until that ends. On a terminal, a generated track goes on. */
async function attachConsole(simulation: Simulation, generated: boolean): Promise<void> {
  const { clock, uart0 } = simulation.board;
  const port = new StreamPort(process.stdin, process.stdout, { raw: process.stdout.isTTY });
  if (port.isTerminal) console.log("Data logger on a simulated board. Try help; Ctrl-D leaves.");
  const uart = new Uart(port);
  let second = TRACK_SECONDS;
  const receiver = clock.every(1000, () => {
    if (generated && port.isTerminal) uart0.play(generateTrack(1, second++));
  });
  const ticker = setInterval(() => clock.run(port.isTerminal ? TICK_MS : TICK_MS * PIPED_SPEED), TICK_MS);
  const failure = await new Promise<IoError | undefined>((resolve) => simulation.logger.serve(uart, resolve));
  clearInterval(ticker);
  receiver.close();
  uart.close();
  const loss = await port.closed;
  const error = failure ?? loss;
  // A reader that has seen enough, such as `head`, is no failure.
  if (error && error.kind !== "BrokenPipe") throw new Error(`the console failed: ${error.message}`);
}
