import type { Command } from "commander";
import { type Board, connect } from "../../hardware-test/index.js";
import { parseCount } from "./numbers.js";

/** The options that `addPortOptions` adds. */
export interface PortOptions {
  readonly port?: string;
  readonly baud?: number;
  readonly timeout?: number;
}

/** Adds the options that say where the board is. */
export function addPortOptions(command: Command): Command {
  return command
    .option("-p, --port <path>", "the board's serial port (default: $STEADYIO_PORT)")
    .option("-b, --baud <rate>", "its baud rate (default: $STEADYIO_BAUD, else 115200)", parseCount)
    .option("--timeout <ms>", "how long the agent has to appear, and to answer", parseCount);
}

/** Connects, runs `action` and closes. It never falls back on the simulator, whose success would mislead. */
export async function withBoard<T>(options: PortOptions, action: (board: Board) => Promise<T>): Promise<T> {
  const port = options.port ?? process.env.STEADYIO_PORT;
  if (!port) throw new Error("name the board with --port or STEADYIO_PORT: `steadyio ports` lists them");
  const { baud, timeout } = options;
  const board = await connect({ port, baud, timeoutMs: timeout, connectTimeoutMs: timeout });
  try {
    return await action(board);
  } finally {
    await board.close();
  }
}
