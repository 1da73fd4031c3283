import { defineError, type IoError } from "../io/errors/error.js";

/** A frame had more than `maxLength` bytes. The rest of it is skipped. */
export const FrameTooLong: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "frame is longer than maxLength",
);

/** A frame broke its format's rules, or was cut short. */
export const MalformedFrame: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "frame is malformed or cut short",
);

/** A frame's checksum did not match its content. */
export const BadChecksum: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "bad checksum: check baud rate and wiring",
);
