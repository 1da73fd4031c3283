import type { UartPort } from "../../src/hal/uart-port.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { isError } from "../../src/io/errors/error.js";
import { openSerialPort } from "../../targets/node/serial-port.js";
import { agentBackend } from "./agent-backend.js";
import { durationOf } from "./arguments.js";
import type { Backend } from "./backend.js";
import { Board } from "./board.js";
import { HilError } from "./error.js";
import type { SessionSettings } from "./session.js";
import { type Simulation, simulatorPort } from "./simulator.js";
import { printable, quoted } from "./text.js";
import { recording, replaying } from "./trace-backends.js";

/** Where to find a board, and how patient to be with it. */
export interface ConnectOptions {
  /** A serial port's path, or any open port, which the board then owns. By default `STEADYIO_PORT`, else the simulator. */
  readonly port?: string | UartPort;
  /** By default `STEADYIO_BAUD`, else 115200. */
  readonly baud?: number;
  /** Builds the simulated board, in place of the standard one. Unused if there is a port. */
  readonly simulate?: Simulation;
  /** Records every operation, and saves the trace to this file on `close`. */
  readonly record?: string;
  /** Answers from the trace in this file. No port is opened. */
  readonly replay?: string;
  /** How long the agent has to answer one request, on top of the time on the wire. 3000 by default. */
  readonly timeoutMs?: number;
  /** How long the agent has to appear, at the start and after a reset. 4000 by default. */
  readonly connectTimeoutMs?: number;
  /** The least wait before a request is sent again. It grows for a slow or silent board. 50 by default. */
  readonly retryMs?: number;
}

function baudOf({ baud }: ConnectOptions): number {
  const text = process.env.STEADYIO_BAUD || "115200";
  if (baud === undefined && !/^[1-9]\d{0,8}$/.test(text))
    throw new Error(`STEADYIO_BAUD must be a baud rate such as 115200, not ${quoted(text)}`);
  checkInteger("baud", baud ?? Number(text), 1, MAX_SIZE);
  return baud ?? Number(text);
}

async function openAgent(options: ConnectOptions): Promise<Backend> {
  const port = options.port ?? (process.env.STEADYIO_PORT || undefined);
  const settings: SessionSettings = {
    place: typeof port === "string" ? printable(port) : port ? "the port" : "the simulator",
    baud: baudOf(options),
    timeoutMs: durationOf("timeoutMs", options.timeoutMs, 3000, 1),
    connectTimeoutMs: durationOf("connectTimeoutMs", options.connectTimeoutMs, 4000, 1),
    retryMs: durationOf("retryMs", options.retryMs, 50, 1),
  };
  if (port === undefined) return agentBackend(simulatorPort(options.simulate), "simulator", settings);
  const opened = typeof port === "string" ? await openSerialPort(port, { baud: settings.baud }) : port;
  if (isError(opened)) throw new HilError(opened.kind, "not-run", printable(opened.message));
  return agentBackend(opened, "port", settings);
}

/** Opens what the options name. */
export async function openBackend(options: ConnectOptions): Promise<Backend> {
  const { record, replay } = options;
  if (record !== undefined && replay !== undefined) throw new Error("give record or replay, not both");
  if (replay !== undefined) return replaying(replay);
  const backend = await openAgent(options);
  return record === undefined ? backend : recording(backend, record);
}

/** Connects to the board on `STEADYIO_PORT`, or to the simulator if that is not set. Close the board when done. */
export async function connect(options: ConnectOptions = {}): Promise<Board> {
  return new Board(await openBackend(options));
}
