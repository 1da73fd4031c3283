import type { Command } from "commander";
import { addFlashCommands } from "./flash.js";
import { addI2cCommands } from "./i2c.js";
import { addLogCommands } from "./log.js";
import { addPortsCommand } from "./ports.js";
import { addSelfTestCommand } from "./selftest.js";
import { addSettingsCommands } from "./settings.js";
import { addSimCommand } from "./sim.js";
import { addTraceCommands } from "./trace.js";

/** Adds the commands that work with a board, its flash images and its traces. */
export function addHardwareCommands(program: Command): void {
  addPortsCommand(program);
  addSimCommand(program);
  addSelfTestCommand(program);
  addI2cCommands(program);
  addFlashCommands(program);
  addLogCommands(program);
  addSettingsCommands(program);
  addTraceCommands(program);
}
