import type { IoError } from "steadyio";
import { Console } from "steadyio/console";
import type { Uart } from "steadyio/uart";
import { loggerCommands } from "./commands.js";
import { Recorder, type RecorderParts } from "./recorder.js";

/** What a `DataLogger` is wired to. */
export interface DataLoggerParts extends RecorderParts {
  /** A second port, for the console. Its receive buffer must hold the longest script that will be pasted. */
  readonly console?: Uart;
}

/** The whole app: a `Recorder` and, given a second port, its console. It runs from the moment it is made. */
export class DataLogger {
  readonly recorder: Recorder;
  private readonly parts: DataLoggerParts;
  private console: Console | undefined = undefined;

  constructor(parts: DataLoggerParts) {
    this.parts = parts;
    this.recorder = new Recorder(parts);
    if (parts.console) this.serve(parts.console);
  }

  /** Moves the console to `uart`. `onEnd` is as for `Console`. @allocates */
  serve(uart: Uart, onEnd?: (error?: IoError) => void): void {
    if (this.console) this.console.close();
    const commands = loggerCommands(this.recorder, this.parts);
    this.console = new Console(uart, this.parts.clock, { commands, onEnd });
  }

  /** Stops, and leaves the parts open. */
  close(): void {
    if (this.console) this.console.close();
    this.recorder.close();
  }
}
