import type { IoError } from "../io/errors/error.js";
import type { WriteZero } from "../io/errors/stream-errors.js";
import type { AtomicWrite } from "../io/traits/traits.js";

/** One argument that a command takes. The console checks it before the command runs. */
export interface Parameter {
  /** Its name in help and in messages. */
  readonly name: string;
  /**
   * `"integer"` is decimal or `0x` hexadecimal, with an optional sign. `"number"` may also have a fraction.
   * `"text"` is any word, and a list is a choice among its words.
   */
  readonly type: "integer" | "number" | "text" | readonly string[];
  readonly min?: number;
  readonly max?: number;
  /** For `"text"`: the most bytes that it may have. */
  readonly maxLength?: number;
  /** Optional parameters come last. */
  readonly optional?: boolean;
}

/** The checked arguments of a running command, counted from 0 after its name. One that was not given throws. */
export interface Arguments {
  /** How many were given. */
  readonly count: number;
  /** Holds their text, without quotes. It is printable UTF-8, so it is safe to send to a terminal. */
  readonly buffer: Uint8Array;
  /** The value of an integer or number, or the index of a choice. */
  value(index: number): number;
  /** Where an argument's text begins in `buffer`. */
  offset(index: number): number;
  /** The length of an argument's text in bytes. */
  length(index: number): number;
}

/** Where a command writes. It has room for `maxOutput` bytes at each step. End lines with `"\n"`. */
export type CommandOutput = AtomicWrite<WriteZero>;

/** A row of a console's command table. */
export interface Command {
  /** One or more words, such as `"i2c scan"`. The longest name that matches a line wins. */
  readonly name: string;
  /** One line for `help`. */
  readonly help: string;
  readonly parameters?: readonly Parameter[];
  /**
   * Does one step of the work; `step` counts the calls from 0. Return `WouldBlock` to be called again once the
   * output has been passed on, another error to have it printed, or nothing when done.
   */
  run(args: Arguments, out: CommandOutput, step: number): IoError | undefined | void;
  /** Called when the command is cut short between steps, as by Ctrl-C. */
  cancel?(): void;
}
