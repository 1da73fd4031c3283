import type { ReadErrorOf, WriteErrorOf } from "./error-of.js";
import type { InvalidInput, WriteZero } from "../errors/stream-errors.js";
import type { AtomicRead, AtomicWrite, NeverBlocks } from "./traits.js";

/** The source `S`, if it cannot stop half-way through a value with `WouldBlock`: it is ring-backed, or never blocks. */
export type WholeSource<S> = S &
  (AtomicRead | NeverBlocks<ReadErrorOf<S>, "this source can return WouldBlock: wrap it in a BufReader">);

/** The sink `S`, if it cannot stop half-way through a value with `WouldBlock`: it is ring-backed, or never blocks. */
export type WholeSink<S> = S &
  (AtomicWrite | NeverBlocks<WriteErrorOf<S>, "this sink can return WouldBlock: wrap it in a BufWriter">);

/** What writing text or a number to the sink `S` can return in place of a count. */
export type WriteError<S> = WriteErrorOf<S> | WriteZero | InvalidInput;
