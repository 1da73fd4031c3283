import type { Command } from "commander";
import { type DemoOptions, runDemo } from "../examples/datalogger/node/demo.js";

/** Adds `steadyio demo`, which `npm start` runs. */
export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("run the GPS data logger on a simulated board")
    .option("--gps <file>", "play this NMEA capture at 115200 baud, in place of a generated track")
    .option("--json", "end with the figures as one line of JSON")
    .option("--console", "attach the logger's console to standard input and output")
    .action(async (options: DemoOptions) => {
      // `npm start` moves to the package's folder, but the user's paths start from where it was typed.
      const { npm_package_name: name, npm_lifecycle_event: script, INIT_CWD: typedIn } = process.env;
      if (name === "steadyio" && script === "start" && typedIn) process.chdir(typedIn);
      await runDemo(options);
    });
}
