/** What went wrong, in terms that a caller can act on: embedded-io's kinds, and five for event loops and wires. */
export type ErrorKind =
  | "Other"
  | "NotFound"
  | "PermissionDenied"
  | "ConnectionRefused"
  | "ConnectionReset"
  | "ConnectionAborted"
  | "NotConnected"
  | "AddrInUse"
  | "AddrNotAvailable"
  | "BrokenPipe"
  | "AlreadyExists"
  | "InvalidInput"
  | "InvalidData"
  | "TimedOut"
  | "Interrupted"
  | "Unsupported"
  | "OutOfMemory"
  | "WriteZero"
  | "WouldBlock"
  | "UnexpectedEof"
  | "EndOfStream"
  | "Overrun"
  | "NoAcknowledge";

/** An error that is made once and returned, never thrown. Several errors may share a kind. */
export interface IoError<K extends ErrorKind = ErrorKind> {
  readonly kind: K;
  readonly message: string;
}

// XS keeps a preloaded object wholly in ROM only if it is frozen. Espruino has no `freeze`.
const objects: { freeze?: <T>(value: T) => T } = Object;

/** Freezes a module-level object or array where the engine can. */
export function constant<T>(value: T): Readonly<T> {
  return objects.freeze ? objects.freeze(value) : value;
}

/** Makes an error to return later. Call it at module level. @allocates */
/* @__NO_SIDE_EFFECTS__ */
export function defineError<K extends ErrorKind>(kind: K, message: string): IoError<K> {
  return constant({ kind, message });
}

/** Tells an error from a value, for the compiler too. */
export function isError(result: unknown): result is IoError {
  return typeof result === "object" && result !== null && typeof (result as IoError).kind === "string";
}

/** Returns the value, or throws a real `Error` that carries the error's `kind` and `message`. */
export function unwrap<T>(result: T): Exclude<T, IoError> {
  if (isError(result)) throw Object.assign(new Error(result.message), { kind: result.kind });
  return result as Exclude<T, IoError>;
}
