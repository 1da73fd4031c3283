import type { ErrorKind, IoError } from "../io/errors/error.js";

/** A failure of a bus, pin or port. Targets return these in place of the host's exceptions. */
export type BusError = IoError<Exclude<ErrorKind, "WouldBlock">>;
