import type { Command } from "commander";
import { loadTrace, traceToVcd } from "../../hardware-test/index.js";
import { outputFile } from "./files.js";
import { parseCount } from "./numbers.js";

export function addTraceCommands(program: Command): void {
  program
    .command("trace")
    .description("work with a recorded trace")
    .command("vcd <trace> <file>")
    .description("draw a trace as a value change dump, for PulseView")
    .option("-b, --baud <rate>", "the rate at which to draw serial ports (default: 115200)", parseCount)
    .option("-f, --force", "replace the file if it exists")
    .action((trace: string, file: string, options: { baud?: number; force?: boolean }) => {
      outputFile(file, options.force)(traceToVcd(loadTrace(trace), { baud: options.baud }));
    });
}
