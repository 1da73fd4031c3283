import { defineError, type IoError } from "../io/errors/error.js";

/** Something on the wire that was no good byte. Its kind is `Overrun`, because it tears a frame as a gap does. */
export type LineError = IoError<"Overrun">;

/** A byte had no stop bit, and was dropped. */
export const FramingError: LineError = defineError("Overrun", "framing error: check the baud rate");

/** A byte had the wrong parity, and was dropped. */
export const ParityError: LineError = defineError("Overrun", "parity error");

/** The line was held low for longer than a byte. */
export const LineBreak: LineError = defineError("Overrun", "break on the line");

/** The line paused here. Nothing is lost, and only a reader that has called `markPauses` meets it. */
export const LinePause: IoError<"Interrupted"> = defineError("Interrupted", "pause");
