#!/usr/bin/env node
import { Failures } from "../devtools/failures.js";
import { createProgram } from "./program.js";

function fail(error: unknown): void {
  const lines =
    error instanceof Failures ? error.lines : [error instanceof Error ? error.message : String(error)];
  // Messages quote file names, which must not reach the terminal as control codes.
  for (const line of lines)
    console.error(
      `steadyio: ${line.replace(/\p{Cc}/gu, (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`)}`,
    );
  process.exitCode = 1;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code !== "EPIPE") fail(`cannot write the output: ${error.message}`);
  process.exit();
});

await createProgram().parseAsync().catch(fail);
