#!/usr/bin/env node
import { createProgram } from "./program.js";

function fail(error: unknown): void {
  // Messages quote file names, which must not reach the terminal as control codes.
  const message = (error instanceof Error ? error.message : String(error)).replace(
    /\p{Cc}/gu,
    (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  console.error(`steadyio: ${message}`);
  process.exitCode = 1;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code !== "EPIPE") fail(`cannot write the output: ${error.message}`);
  process.exit();
});

await createProgram().parseAsync().catch(fail);
