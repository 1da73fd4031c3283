import type { Command } from "commander";
import { printable } from "../hardware-test/client/text.js";

interface Options {
  readonly json?: boolean;
  readonly bundled?: boolean;
  readonly runs: string;
  readonly timeout: string;
}

async function report(file: string, { json, bundled, runs, timeout }: Options): Promise<void> {
  const { measure } = await import("../devtools/measure/index.js");
  const results = await measure(file, { bundled, runs: Number(runs), timeoutMs: Number(timeout) });
  const row = (slots: string | number, bytes: string | number, action: string): string =>
    `${String(slots).padStart(8)}${String(bytes).padStart(13)}  ${printable(action)}`;
  const table = results.map(({ slots, chunkBytes, action }) => row(slots, chunkBytes, action));
  console.log(json ? JSON.stringify(results) : [row("slots", "chunk bytes", "action"), ...table].join("\n"));
  if (results.some(({ slots, chunkBytes }) => slots || chunkBytes)) process.exitCode = 1;
}

/** Adds `steadyio measure`. */
export function addMeasureCommand(program: Command): void {
  program
    .command("measure")
    .description(
      "run a file's actions on XS, preloaded, and print what each allocates; exits with 1 if any does",
    )
    .argument(
      "<file>",
      "a module whose default export sets things up, and returns an object of named actions",
    )
    .option("--json", "print the results as an array")
    .option("--bundled", "measure the code as `bundle --target moddable` builds it")
    .option("--runs <count>", "how often to run each action; the most in one run counts", "3")
    .option("--timeout <ms>", "how long all runs may take", "60000")
    .action(report);
}
