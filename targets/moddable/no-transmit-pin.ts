import type { BusError } from "../../src/hal/bus-error.js";
import { defineError } from "../../src/io/errors/error.js";

export const NoTransmitPin: BusError = defineError(
  "Unsupported",
  "the serial port was opened without a transmit pin",
);
