#!/usr/bin/env node
import { Command } from "commander";
import { addBundleCommand } from "./bundle/index.js";
import { addDemoCommand } from "./demo.js";
import { addHardwareCommands } from "./hardware/index.js";
import { addInitCommand } from "./init.js";
import { ownPackage } from "./own-package.js";

const { description, version } = ownPackage();
const program: Command = new Command("steadyio").description(description).version(version);
addDemoCommand(program);
addInitCommand(program);
addHardwareCommands(program);
addBundleCommand(program);

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  // Messages quote file names, which must not reach the terminal as control codes.
  const message = (error instanceof Error ? error.message : String(error)).replace(
    /\p{Cc}/gu,
    (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  console.error(`steadyio: ${message}`);
  process.exitCode = 1;
}
