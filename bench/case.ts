// What a benchmark case is, on every engine.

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
  readonly ours: Side;
  readonly peer: Side;
}

/** One run of an engine's benchmark. */
export interface Plan {
  readonly cases: readonly string[];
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
  readonly count: number;
  readonly agree: boolean;
  /** One time for each round. */
  readonly oursMs: readonly number[];
  readonly peerMs: readonly number[];
  readonly oursMemory: Memory;
  readonly peerMemory: Memory;
}
