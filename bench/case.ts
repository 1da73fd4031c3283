// What a benchmark case is, on every engine.

export const USUAL_CHUNK = 64;

/** Where a side puts its results. Every pass counts them; one untimed pass also shows each to `inspect`. */
export interface Results {
  count: number;
  inspect: ((result: string | Uint8Array | number, length?: number) => void) | undefined;
}

/** Constructs one side, and returns a pass over the whole input in chunks of `chunkSize`. */
export type Side = (results: Results, chunkSize: number) => () => void;

export interface Case {
  readonly name: string;
  /** The bytes that one pass handles. */
  readonly bytes: number;
  /** Whether the sides get their input in chunks, so that the case is run at each chunk size. */
  readonly chunked?: boolean;
  /** The ratio that it aims for, or one for each chunk size. 1 where none is given. */
  readonly goal?: number | Readonly<Partial<Record<number, number>>>;
  readonly ours: Side;
  readonly peer: Side;
}

/** One run of an engine's benchmark. */
export interface Plan {
  /** A regular expression for the names of the cases to run. */
  readonly only: string;
  /** A case that is not `chunked` runs at `USUAL_CHUNK` alone. */
  readonly chunkSize: number;
  /** How many times over each side gets the input, as one stream. */
  readonly passes: number;
  readonly rounds: number;
}

/** What a side leaves behind for each pass. The fields depend on the engine. */
export type Memory = Readonly<Record<string, number>>;

export interface Outcome {
  readonly name: string;
  readonly bytes: number;
  readonly goal: number;
  readonly chunked: boolean;
  readonly count: number;
  readonly agree: boolean;
  /** One time for each round. */
  readonly oursMs: readonly number[];
  readonly peerMs: readonly number[];
  readonly oursMemory: Memory;
  readonly peerMemory: Memory;
}
