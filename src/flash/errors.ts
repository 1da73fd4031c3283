import { defineError, type IoError } from "../io/errors/error.js";

/** The bus reads all zeros or all ones, or the chip ignores commands. */
export const NoFlashChip: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "no flash chip answered: check wiring and chip select",
);

/** The chip was used before a successful `open()`, or after `close()`. */
export const FlashNotOpen: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "the flash chip is not open: call open() first",
);

/** The chip was used between `sleep()` and `wake()`. */
export const FlashAsleep: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "the flash chip is asleep: call wake() first",
);

/** Nothing tells the chip's size, or an erase command that works at every address. */
export const UnknownFlashChip: IoError<"Unsupported"> = defineError(
  "Unsupported",
  "the flash chip's layout is unknown: give size and eraseTypes from its datasheet",
);

/** The chip stayed busy past a deadline. */
export const FlashTimedOut: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "the flash chip is still busy: try again later, or check its power",
);

/** The chip refused a program, an erase or an unlock, or reported that it failed. */
export const WriteProtected: IoError<"PermissionDenied"> = defineError(
  "PermissionDenied",
  "the flash is write-protected: call unlock(), and check the WP pin",
);

/** The flash does not hold what a program or erase should have left. */
export const VerifyFailed: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the flash reads back wrong: it was not erased first, or is worn out",
);

/** The SFDP tables are missing, cut short or impossible. */
export const InvalidSfdp: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the SFDP tables are missing or damaged: give size and eraseTypes from the chip's datasheet",
);
