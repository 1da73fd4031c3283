// What the benchmark uses of the firmware tests' emulated boards. test/firmware/board.js describes them.
export interface Chip {
  readonly name: string;
  readonly hz: number;
  readonly allocator: string;
}

interface Line {
  readonly text: string;
  send(data: string | ArrayLike<number>, pauseMs?: number): void;
  finish(settleMs: number): void;
  take(pattern: RegExp, limitMs?: number): RegExpExecArray;
}

export class Board {
  constructor(chip: Chip, app: string);
  readonly now: number;
  readonly machine: { readonly cycles: number };
  readonly console: Line;
  readonly device: Line;
  run(ms: number): void;
  countCalls(name: string): () => number;
}

export const chips: readonly Chip[];
export function imageUnavailable(chip: Chip, app: string): string | undefined;
