import { writeWindow } from "#kernels";
import { LF } from "../../kernels/ascii.js";
import { useAsMethods } from "../../kernels/contract.js";
import type { PendingOutput } from "../../kernels/portable/console.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import { writeText } from "../io/text/text.js";
import type { CommandOutput } from "./command.js";

export interface Output {
  write(buf: Uint8Array, offset?: number, length?: number): number | WriteZero;
}

/** Holds the output of one step or key until the `Uart` has taken it. It is filled only while empty. */
export class Output implements CommandOutput, PendingOutput {
  start: number = 0;
  readonly limit: number;
  readonly buffer: Uint8Array;
  readonly isTerminal: boolean;
  sent: number;
  lastSent: number;
  /** Whether a write has been refused. */
  overflowed: boolean;

  constructor(capacity: number, isTerminal: boolean) {
    this.limit = capacity;
    this.buffer = new Uint8Array(capacity);
    this.isTerminal = isTerminal;
    this.sent = 0;
    this.lastSent = LF;
    this.overflowed = false;
  }

  writeRest(): WriteZero {
    this.overflowed = true;
    return WriteZero;
  }

  flush(): undefined {
    return undefined;
  }

  checkWritable(length: number): undefined | WriteZero {
    return length <= this.limit - this.start ? undefined : this.writeRest();
  }

  /** Writes text that the console has reserved room for. */
  text(text: string): this {
    writeText(this, text);
    return this;
  }

  /** Ends the current line, unless nothing has been written on it. */
  freshLine(): this {
    return (this.start ? this.buffer[this.start - 1] : this.lastSent) === LF ? this : this.text("\n");
  }

  /** Begins a line that reports a mistake or failure. */
  error(text: string): this {
    return this.freshLine().text("error: ").text(text);
  }
}

useAsMethods(Output.prototype, { write: writeWindow });
