import { type Command, InvalidArgumentError } from "commander";
import {
  selfTest,
  type SelfTestGroup,
  type SelfTestOptions,
  type SelfTestResult,
} from "../../hardware-test/index.js";
import { addPortOptions, type PortOptions, withBoard } from "./board.js";
import { parseLength, parseSize } from "./numbers.js";

interface Options extends PortOptions, Pick<SelfTestOptions, "flashRange" | "skip"> {
  readonly flash?: string;
  readonly json?: boolean;
}

function parseRange(text: string): SelfTestOptions["flashRange"] {
  const parts = text.split("+");
  if (parts.length !== 2) throw new InvalidArgumentError("Give an address and a length, such as 0xf0000+8K.");
  return { address: parseSize(parts[0]), length: parseLength(parts[1]) };
}

function row({ status, group, name, detail }: SelfTestResult): string {
  return `${status === "fail" ? "FAIL" : status}  ${group.padEnd(5)}  ${name.padEnd(25)}  ${detail}`;
}

export function addSelfTestCommand(program: Command): void {
  addPortOptions(program.command("selftest"))
    .description("check the drivers on a board that runs the agent; docs/hil.md has the wiring")
    .option(
      "--flash-range <address+length>",
      "flash that may be erased and written (default: none)",
      parseRange,
    )
    .option("--flash <name>", "which flash (default: the agent's first)")
    .option(
      "--skip <parts>",
      "parts that are not wired, such as uart,spi,i2c,pins,flash",
      (text, earlier: string[] = []) => [...earlier, ...text.split(",")] as SelfTestGroup[],
    )
    .option("--json", "print each result as a line of JSON")
    .action(async (options: Options) => {
      const { flashRange, flash: flashName, skip, json } = options;
      const onResult = (result: SelfTestResult): void =>
        console.log(json ? JSON.stringify(result) : row(result));
      const results = await withBoard(options, (board) =>
        selfTest(board, { flashRange, flashName, skip, onResult }),
      );
      const [passed, failed, skipped] = ["pass", "fail", "skip"].map(
        (status) => results.filter((result) => result.status === status).length,
      );
      if (!json) console.log(`\n${passed} passed, ${failed} failed, ${skipped} skipped`);
      if (failed) process.exitCode = 1;
    });
}
