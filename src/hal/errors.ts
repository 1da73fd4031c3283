import { defineError, type IoError } from "../io/errors/error.js";

/** An I2C line stays low. */
export const BusStuck: IoError<"Other"> = defineError(
  "Other",
  "an I2C line is held low: check the pull-ups, or power-cycle the devices",
);

/** The platform reported a failure without a cause. */
export const BusFailed: IoError<"Other"> = defineError(
  "Other",
  "the transfer failed: check wiring and power",
);

/** The bus or pin was used after `close()`. */
export const BusClosed: IoError<"NotConnected"> = defineError("NotConnected", "the bus or pin is closed");
