import * as flash from "../../src/flash/index.js";
import * as hal from "../../src/hal/index.js";
import * as core from "../../src/index.js";
import { defineError, type IoError, isError } from "../../src/io/errors/error.js";

/** Finds the library's own singleton for a recorded error, because code compares errors by identity. */
export function revive({ kind, message }: IoError): IoError {
  // Polling loops depend on this one, so it must not hang on the wording.
  if (kind === "WouldBlock") return core.WouldBlock;
  const exported: unknown[] = [core, hal, flash].flatMap((entry) => Object.values(entry));
  const known = exported.filter(isError).find((error) => error.kind === kind && error.message === message);
  return known ?? defineError(kind, message);
}
