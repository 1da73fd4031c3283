import { defineError, type IoError } from "../io/errors/error.js";

/** The modem answered `ERROR`, or with one of the command's `failure` lines. */
export const CommandFailed: IoError<"Other"> = defineError("Other", "the modem refused the command");

/** The modem answered `+CME ERROR`. The client's `errorCode` has the number. */
export const CmeError: IoError<"Other"> = defineError("Other", "the modem reported an equipment error");

/** The modem answered `+CMS ERROR`. The client's `errorCode` has the number. */
export const CmsError: IoError<"Other"> = defineError("Other", "the modem reported a message service error");

/** A call ended in `NO CARRIER`, `BUSY`, `NO ANSWER` or `NO DIALTONE`. The result's line says which. */
export const CallFailed: IoError<"NotConnected"> = defineError("NotConnected", "the call did not connect");

/** No final result came in time. The modem may still carry the command out. */
export const CommandTimedOut: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "no result in time: check baud rate and power, or raise timeoutMs",
);

/** After a timeout or a loss the modem gave no sign of being ready, so the command was not sent. */
export const ModemNotReady: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "the modem does not answer: check baud rate and power",
);

/** The client's `cancel` or `pause` ended the command. */
export const CommandCancelled: IoError<"ConnectionAborted"> = defineError(
  "ConnectionAborted",
  "the command was cancelled",
);

/** The command and its arguments have more than `maxLength` bytes. Nothing was sent. */
export const CommandTooLong: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the command is longer than maxLength",
);

/** An argument or payload has a byte that the modem would not take as text. Nothing was sent. */
export const UnsafeText: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the text has a character that cannot be escaped",
);

/** Counted data stalled, claimed more than `maxData` bytes, or belonged to a command that had already failed. */
export const DataLost: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "counted data was cut short, too long or too late",
);
