import { defineError, type IoError } from "../../io/errors/error.js";

/** The log was used before a successful `mount()`. */
export const LogNotMounted: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "the log is not mounted: call mount() first",
);

/** The flash holds something that the log did not write. */
export const LogForeignData: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the flash holds data that is not a log: use another region, or erase it with startFormat()",
);

/** The log was written in a later format. */
export const LogNewerFormat: IoError<"Unsupported"> = defineError(
  "Unsupported",
  "the log has a newer format: update steadyio, or erase it with startFormat()",
);

/** The log was written with another write size, sector size or region. */
export const LogWrongGeometry: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the log was made for another region, sector size or write size: restore those, or erase it with startFormat()",
);

/** The flash cannot be divided into sectors that a log can use. */
export const LogDoesNotFit: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "a log needs an open flash with two or more sectors of whole erase blocks: check its size and sectorSize",
);

/** The log refuses to overwrite records that are not consumed. */
export const LogFull: IoError<"OutOfMemory"> = defineError(
  "OutOfMemory",
  "the log is full: consume records, or clear it",
);

/** A record, or the rest of a sector, cannot be read. Reading continues after it. */
export const LogDamaged: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "damaged records were skipped: the flash may be worn",
);

/** A consumed mark cannot be stored. The records count as consumed until the next mount. */
export const LogMarkDamaged: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the consumed mark is damaged: these records return after a restart, unless a later one is consumed",
);

/** Records that the reader had not reached are gone. Reading continues at the oldest one left. */
export const LogOverrun: IoError<"Overrun"> = defineError(
  "Overrun",
  "records were overwritten or cleared before they were read",
);

/** The number is not a position that this log gave out. */
export const LogBadPosition: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "not a position in this log: it may come from another log",
);

/** The record exceeds the log's `maxRecordLength`, or the reader's `maxLength`. */
export const LogRecordTooLong: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the record is longer than the log's maxRecordLength or the reader's maxLength",
);
