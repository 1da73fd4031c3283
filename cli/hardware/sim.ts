import { type Command, Option } from "commander";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { standardSimulation } from "../../hardware-test/index.js";
import { serveSimulation, type Simulation } from "../../hardware-test/client/simulator.js";
import { printable } from "../../hardware-test/client/text.js";
import { readImage } from "./files.js";
import { openPseudoTerminal } from "./pseudo-terminal.js";

const SMALLEST_CHIP = 0x100000;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The content of a chip that starts with the image, and is otherwise erased. */
function chipWith(image: Uint8Array): Uint8Array {
  const chip = new Uint8Array(Math.max(SMALLEST_CHIP, 2 ** Math.ceil(Math.log2(image.length)))).fill(0xff);
  chip.set(image);
  return chip;
}

function makeLink(target: string, link: string): void {
  try {
    symlinkSync(target, link);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(
      printable(`cannot make the link ${link}: ${code === "EEXIST" ? "it exists already" : message}`),
      { cause: error },
    );
  }
}

interface SimOptions {
  readonly image?: string;
  readonly link?: string;
  readonly board?: string;
}

async function simulationOf({ image, board }: SimOptions): Promise<Simulation> {
  if (board === undefined) {
    const flash = image === undefined ? undefined : chipWith(readImage(image));
    return (clock) => standardSimulation(clock, { flash });
  }
  if (!existsSync(board)) throw new Error(`${board} does not exist`);
  // The file may be TypeScript. It must share this process's steadyio, whose errors are compared by identity.
  (await import("tsx/esm/api")).register();
  const { default: simulation } = (await import(pathToFileURL(board).href)) as { default?: unknown };
  if (typeof simulation !== "function")
    throw new Error(
      `the default export of ${board} must be a function from a SimClock to the agent's options`,
    );
  return simulation as Simulation;
}

async function simulate(options: SimOptions): Promise<void> {
  const { link } = options;
  const simulation = await simulationOf(options);
  const terminal = await openPseudoTerminal();
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    terminal.close();
  };
  try {
    serveSimulation(terminal.input, terminal.output, simulation);
    if (link !== undefined) {
      makeLink(terminal.path, link);
      process.once("exit", () => rmSync(link, { force: true }));
    }
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
    console.log(printable(link ?? terminal.path));
    console.error("A simulated board is on this port. Give it to --port or STEADYIO_PORT. Ctrl-C stops it.");
    await terminal.closed;
    // Ctrl-C reaches socat too, and its end may be noticed before the signal is.
    await new Promise(setImmediate);
    if (!stopped) throw new Error("the pseudo-terminal was closed: socat has ended");
  } finally {
    terminal.close();
  }
}

export function addSimCommand(program: Command): void {
  program
    .command("sim")
    .description("run a simulated board with the agent on a pseudo-terminal, and print its path")
    .option("--link <path>", "also make a symbolic link to it, while it runs")
    .option("--image <file>", "start with this flash content; the file is never changed")
    .addOption(
      new Option(
        "--board <file>",
        "serve your own board: a module whose default export is a Simulation",
      ).conflicts("image"),
    )
    .action(simulate);
}
