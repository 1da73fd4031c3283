import type { IoError } from "../errors/error.js";
import type { InvalidInput, UnexpectedEof } from "../errors/stream-errors.js";

/** Names the errors that a stream can return. `never` means that it cannot fail. */
export interface ErrorType<E extends IoError = IoError> {
  /** Exists for the compiler only: no stream sets it. */
  readonly errorType?: E;
}

/** The errors that the stream `T` can return. */
export type ErrorOf<T> = Extract<
  {
    [K in keyof T & ("errorType" | "read" | "write" | "flush" | "fillBuf" | "seek")]: T[K] extends (
      ...args: never[]
    ) => infer R
      ? R
      : T[K];
  }[keyof T & ("errorType" | "read" | "write" | "flush" | "fillBuf" | "seek")],
  IoError
>;

/** A source of bytes. */
export interface Read<E extends IoError = IoError> extends ErrorType<E> {
  /**
   * Moves up to `length` bytes into `buf` at `offset`, and returns how many. The range defaults to the rest of `buf`.
   *
   * It never waits: it moves at least one byte or returns an error, such as `WouldBlock`. It returns 0 only at
   * the end of the stream or for a length of 0. A range outside `buf` throws, and changes nothing.
   */
  read(buf: Uint8Array, offset?: number, length?: number): number | E;
}

/** A sink for bytes. */
export interface Write<E extends IoError = IoError> extends ErrorType<E> {
  /**
   * Takes up to `length` bytes from `buf` at `offset`, and returns how many. The range defaults to the rest of `buf`.
   *
   * It never waits: it takes at least one byte or returns an error, such as `WouldBlock`. It returns 0 only for
   * a length of 0. A range outside `buf` throws, and changes nothing.
   */
  write(buf: Uint8Array, offset?: number, length?: number): number | E;
  /** Passes on what this stream holds back. `WouldBlock` means that some is left: call again. */
  flush(): undefined | E;
}

/** A source that lends its own storage, because making a view of it would allocate. */
export interface BufRead<E extends IoError = IoError> extends ErrorType<E> {
  /** The storage. Read it after each `fillBuf()`: it may be another array each time. */
  readonly buffer: Uint8Array;
  /** Where in `buffer` the next byte lies. */
  readonly start: number;
  /** Returns how many bytes lie at `buffer[start]`, without consuming them; 0 at the end of the stream. */
  fillBuf(): number | E;
  /** Releases `count` of the bytes that `fillBuf()` reported. More than are buffered throws. */
  consume(count: number): void;
}

/** A source that can tell whether a read would get anywhere. */
export interface ReadReady<E extends IoError = IoError> extends ErrorType<E> {
  /** True if `read` would not return `WouldBlock`: there are bytes, an error or the end of the stream. */
  readReady(): boolean | E;
}

/** A sink that can tell whether a write would get anywhere. */
export interface WriteReady<E extends IoError = IoError> extends ErrorType<E> {
  /** True if `write` would not return `WouldBlock`. */
  writeReady(): boolean | E;
}

/** A source that knows in advance whether a whole read will succeed, as a ring does. */
export interface AtomicRead<E extends IoError = IoError> extends Read<E> {
  /**
   * Returns `undefined` if `length` bytes can be read with no `WouldBlock` on the way, `InvalidInput` if that
   * many can never be buffered, and `UnexpectedEof` if the stream ends first. It consumes nothing.
   */
  checkReadable(length: number): undefined | E | InvalidInput | UnexpectedEof;
}

/** A sink that knows in advance whether a whole write will succeed, as a ring does. */
export interface AtomicWrite<E extends IoError = IoError> extends Write<E> {
  /** Returns `undefined` if `length` bytes can be written now, and `InvalidInput` if that many never can. */
  checkWritable(length: number): undefined | E | InvalidInput;
}

/** Refuses, at compile time, a stream whose errors `E` include `WouldBlock`. `Advice` appears in the message. */
export type NeverBlocks<E extends IoError, Advice extends string> = "WouldBlock" extends E["kind"]
  ? Record<Advice, never>
  : unknown;
