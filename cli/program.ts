import { Command } from "commander";
import { ownPackage } from "../devtools/own-package.js";
import { addBundleCommand } from "./bundle/index.js";
import { addDemoCommand } from "./demo.js";
import { addHardwareCommands } from "./hardware/index.js";
import { addInitCommand } from "./init.js";
import { addMeasureCommand } from "./measure.js";

/** The `steadyio` command with all its subcommands. */
export function createProgram(): Command {
  const { description, version } = ownPackage();
  const program = new Command("steadyio").description(description).version(version);
  addDemoCommand(program);
  addInitCommand(program);
  addBundleCommand(program);
  addMeasureCommand(program);
  addHardwareCommands(program);
  return program;
}
