// The programmer on standard input and output, with a simulated chip. socat gives it a terminal for flashrom.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { SpiDevice } from "steadyio/hal";
import { NodeClock, StreamPort } from "steadyio/node";
import { SimClock, SimFlashChip, SimSpiBus } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { Serprog } from "./serprog.js";

const USAGE = `usage: node.ts [IMAGE]
Serves flashrom's serprog protocol on standard input and output, with a simulated flash chip.
IMAGE holds the chip's content between runs, and sets its size. A new one is a blank 1 MiB.`;

/** That of the largest simulated chip. */
const LARGEST_IMAGE = 512 * 1024 * 1024;

function fail(cause: unknown): never {
  console.error(`serprog: ${cause instanceof Error ? cause.message : cause}`);
  process.exit(1);
}

function load(path: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > LARGEST_IMAGE) throw new Error("it is not a file of at most 512 MiB");
  return new Uint8Array(readFileSync(path));
}

function save(path: string, chip: SimFlashChip): void {
  try {
    // Written in place: truncating first would lose all of it if the disk is full.
    writeFileSync(path, chip.storage, { flag: existsSync(path) ? "r+" : "wx" });
  } catch (error) {
    fail(error);
  }
}

function serve(image: string | undefined): void {
  const clock = new NodeClock();
  const storage = image && existsSync(image) ? load(image) : undefined;
  // flashrom waits in real time, so this chip is quicker than a real one.
  const chip = new SimFlashChip(clock, { storage, programMs: 0.05, eraseMs: 0.5 });
  if (image) {
    if (!storage) save(image, chip);
    process.on("exit", () => chip.programs + chip.erases && save(image, chip));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());
  }
  const bus = new SimSpiBus(new SimClock());
  const uart = new Uart(new StreamPort(process.stdin, process.stdout), {
    receiveBuffer: 512,
    transmitBuffer: 2048,
  });
  new Serprog(uart, new SpiDevice(bus, bus.attach(chip)), clock);
}

const args = process.argv.slice(2);
if (args[0] === "--help") console.log(USAGE);
else if (args.length > 1 || args[0]?.startsWith("-")) fail(USAGE);
else
  try {
    serve(args[0]);
  } catch (error) {
    fail(`cannot use ${JSON.stringify(args[0])} as a chip's image: ${(error as Error).message}`);
  }
