import type { IoError } from "../io/errors/error.js";
import type { AtLine } from "./line.js";

/** Called once when a command has ended. `result` is its final line, which is empty if none came. */
export type AtDone = (error: IoError | undefined, result: AtLine) => void;

/** What takes one kind of line from a modem, and what follows that line. */
export interface AtHandlers {
  /** Gets each such line. For counted data that is the header. */
  readonly onLine?: (line: AtLine) => void;
  /**
   * Gets counted data, whole or in pieces of `maxLength` bytes, with how many are still to come. It also gets each line
   * of a text message, with 0. `data` is reused afterwards.
   */
  readonly onData?: (data: Uint8Array, length: number, remaining: number) => void;
  /** Whether a text message follows the line. By default, for `+CMT:`, `+CBM:`, `+CMGR:` and `+CMGL:`. */
  readonly hasText?: boolean;
}

/** A kind of line that a modem sends of its own accord. */
export interface AtUnsolicited extends AtHandlers {
  /**
   * A pattern. It matches a whole line, or its start if it ends in `:` or `*`. A space stands for any number of them,
   * and `{}` for a field. With `{length}` it is a header, and that many bytes follow it: end it in `\r\n` if the modem does.
   */
  readonly match: string;
}
