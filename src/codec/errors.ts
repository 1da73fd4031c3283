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

/** The field is empty, or there are fewer fields. This is how a device says "unknown". */
export const EmptyField: IoError<"NotFound"> = defineError("NotFound", "field is empty");

/** The field does not hold the kind of value that was asked for. */
export const BadField: IoError<"InvalidData"> = defineError("InvalidData", "field has another form");

/** What a field accessor gives in place of a value: `EmptyField` or `BadField`. */
export type FieldError = IoError<"NotFound"> | IoError<"InvalidData">;
