import type { IoError } from "../io/errors/error.js";
import type { AtUnsolicited } from "./handlers.js";
import type { AtLine } from "./line.js";

/** How to set up an `AtClient`. */
export interface AtClientOptions {
  /** Gets each gap, line error, overlong line and loss of counted data, and last `EndOfStream` or the port's failure. */
  readonly onLoss: (error: IoError) => void;
  /** Handlers for the modem's own lines, up to 250. The first that matches wins. */
  readonly unsolicited?: readonly AtUnsolicited[];
  /** Gets each line that nothing else takes. Those of a text message follow their header. */
  readonly onOtherLine?: (line: AtLine) => void;
  /** The longest command, line and piece of data, from 16 to 65536. 512 by default. */
  readonly maxLength?: number;
  /** The most bytes that a header may announce, up to 99,999,999. 1,048,576 by default. */
  readonly maxData?: number;
  /** What ends a command: `"\r"` by default. ESP-AT needs `"\r\n"`. */
  readonly commandEnd?: string;
  /** What ends the modem's lines: by default LF, with or without a CR before it. */
  readonly replyEnd?: "\n" | "\r";
  /**
   * How text in quotes is escaped: `\22` as V.250 has it (the default), `\"` as ESP-AT has it, or not at all. Text that
   * a style cannot protect is refused.
   */
  readonly escapes?: "hex" | "backslash" | "none";
  /** The pause between a result and the next command, which lets the modem send what it has held back. 20 by default. */
  readonly pauseMs?: number;
  /** A harmless command that gives `OK`, to find out whether the modem is ready again. `"AT"` by default. */
  readonly probe?: string;
  /** The longest that an idle modem takes to answer the probe. 500 by default. */
  readonly probeMs?: number;
  /** The pause after which counted data is taken to be cut short. 2000 by default. */
  readonly stallMs?: number;
}
