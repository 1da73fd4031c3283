import type { IoError } from "../io/errors/error.js";

/** The part of an `AbortSignal` that is used. */
export interface CancelSignal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** What may end one wait early. */
export interface WaitOptions {
  /**
   * How long the whole call may take, in place of the stream's own timeout. `Infinity` is allowed. A `SyncStream`
   * gives it to each call that it makes.
   */
  readonly timeoutMs?: number;
  /** Ends the call with `Cancelled`. */
  readonly signal?: CancelSignal;
}

/** A `Read` that waits. Errors are results here too: only a programming mistake throws or rejects. */
export interface AsyncRead<E extends IoError = IoError> {
  /** Resolves once it has moved at least one byte, or with 0 at the end of the stream. */
  read(buf: Uint8Array, offset?: number, length?: number, options?: WaitOptions): Promise<number | E>;
}

/** A `Write` that waits. The range must stay unchanged until the promise settles. */
export interface AsyncWrite<E extends IoError = IoError> {
  /** Resolves once it has taken at least one byte. */
  write(buf: Uint8Array, offset?: number, length?: number, options?: WaitOptions): Promise<number | E>;
  /** Resolves once it holds nothing back. */
  flush(options?: WaitOptions): Promise<undefined | E>;
}
