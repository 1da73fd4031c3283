import type { ErrorKind } from "../../src/io/errors/error.js";

/**
 * What is known of an operation that did not succeed: it did nothing (`"not-run"`), it began and went wrong
 * (`"failed"`), or the board may or may not have carried it out (`"unknown"`). It never ran twice.
 */
export type HilOutcome = "not-run" | "failed" | "unknown";

/** A failure of the port, the link, the board or one of its peripherals. */
export class HilError extends Error {
  override readonly name: string = "HilError";
  readonly kind: ErrorKind;
  readonly outcome: HilOutcome;

  constructor(kind: ErrorKind, outcome: HilOutcome, message: string) {
    super(message);
    this.kind = kind;
    this.outcome = outcome;
  }
}

/** Restates the error of one step of a longer operation, whose earlier steps did have an effect. */
export function afterProgress(error: unknown, outcome: HilOutcome, progress: string): unknown {
  if (!(error instanceof HilError)) return error;
  const known = error.outcome === "not-run" ? outcome : error.outcome;
  return new HilError(error.kind, known, `${error.message} (${progress})`);
}

// A record, so that the compiler notices a missing kind.
const KINDS: Record<ErrorKind, true> = {
  Other: true,
  NotFound: true,
  PermissionDenied: true,
  ConnectionRefused: true,
  ConnectionReset: true,
  ConnectionAborted: true,
  NotConnected: true,
  AddrInUse: true,
  AddrNotAvailable: true,
  BrokenPipe: true,
  AlreadyExists: true,
  InvalidInput: true,
  InvalidData: true,
  TimedOut: true,
  Interrupted: true,
  Unsupported: true,
  OutOfMemory: true,
  WriteZero: true,
  WouldBlock: true,
  UnexpectedEof: true,
  EndOfStream: true,
  Overrun: true,
  NoAcknowledge: true,
};

/** The kind of that name. One from a later release becomes `"Other"`. */
export function kindNamed(name: string): ErrorKind {
  return Object.hasOwn(KINDS, name) ? (name as ErrorKind) : "Other";
}
