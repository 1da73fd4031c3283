import type { IoError } from "./error.js";
import type { InvalidInput, WriteZero } from "./stream-errors.js";
import type { AtomicRead, AtomicWrite, NeverBlocks, Read, Write } from "./traits.js";

/** A source that cannot stop half-way through a value with `WouldBlock`: it is ring-backed, or never blocks. */
export type WholeRead<E extends IoError = IoError> =
  AtomicRead<E> | (Read<E> & NeverBlocks<E, "this source can return WouldBlock: wrap it in a BufReader">);

/** A sink that cannot stop half-way through a value with `WouldBlock`: it is ring-backed, or never blocks. */
export type WholeWrite<E extends IoError = IoError> =
  AtomicWrite<E> | (Write<E> & NeverBlocks<E, "this sink can return WouldBlock: wrap it in a BufWriter">);

/** What a writer of text or numbers can return in place of a count. */
export type WriteError<E extends IoError> = E | WriteZero | InvalidInput;
