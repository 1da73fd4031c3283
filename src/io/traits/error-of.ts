import type { IoError } from "../errors/error.js";

/** The errors that the method `M` of `S` returns. A ring's `ErrorOf` has both sides' errors; a wrapper needs one side's. */
type ErrorsFrom<S, M extends string> =
  S extends Record<M, (...args: never[]) => infer R> ? Extract<R, IoError> : never;

/** The errors that reading `S` can give. */
export type ReadErrorOf<S> = ErrorsFrom<S, "read"> | ErrorsFrom<S, "fillBuf">;

/** The errors that writing or flushing `S` can give. */
export type WriteErrorOf<S> = ErrorsFrom<S, "write"> | ErrorsFrom<S, "flush">;

/** The errors that seeking in `S` can give. */
export type SeekErrorOf<S> = ErrorsFrom<S, "seek">;

/** The errors `E`, but for those that a waiting adapter absorbs: `WouldBlock` and `Interrupted`. */
export type Settled<E> =
  E extends IoError<infer K>
    ? [K] extends ["WouldBlock" | "Interrupted"]
      ? never
      : IoError<Exclude<K, "WouldBlock" | "Interrupted">>
    : never;
