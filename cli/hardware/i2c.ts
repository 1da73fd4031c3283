import type { Command } from "commander";
import { hexNumber } from "../../hardware-test/client/text.js";
import { addPortOptions, type PortOptions, withBoard } from "./board.js";

export function addI2cCommands(program: Command): void {
  const scan = program.command("i2c").description("work with a board's I2C bus").command("scan");
  addPortOptions(scan)
    .description("list the addresses that answer")
    .option("--bus <name>", "which bus (default: the agent's first)")
    .action(async (options: PortOptions & { bus?: string }) => {
      const found = await withBoard(options, (board) => board.i2c(options.bus).scan());
      if (found.length) console.log(found.map((address) => hexNumber(address)).join("\n"));
      else console.error("No device answered. Check SDA, SCL, their pull-ups and the device's power.");
    });
}
