#!/usr/bin/env node
import { Command } from "commander";

const program: Command = new Command("steadyio").description("Allocation-free I/O for Moddable and Espruino");

try {
  await program.parseAsync();
} catch (error) {
  console.error(`steadyio: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
