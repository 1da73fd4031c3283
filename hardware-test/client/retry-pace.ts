const MAX_DELAY_MS = 1000;
/** Repeats slow down no further than to about this many within a deadline. */
const MIN_TRIES = 4;
/** How much of a slow answer is remembered after each quicker one. */
const MEMORY = 0.9;

/** Decides when to repeat a request. Answering a needless repeat costs a slow board as much as a new request. */
export class RetryPace {
  /** How long to wait for the next answer. */
  delayMs: number;
  private readonly leastMs: number;
  private slowestMs: number = 0;

  constructor(leastMs: number) {
    this.delayMs = this.leastMs = leastMs;
  }

  /** The board took `ms` to answer. */
  answered(ms: number): void {
    this.slowestMs = Math.max(ms, this.slowestMs * MEMORY);
    this.settle(2 * this.slowestMs);
  }

  /** No answer came in time, for a request that has `timeoutMs` in all. */
  missed(timeoutMs: number): void {
    this.settle(Math.min(2 * this.delayMs, timeoutMs / MIN_TRIES));
  }

  private settle(ms: number): void {
    this.delayMs = Math.max(this.leastMs, Math.min(ms, MAX_DELAY_MS));
  }
}
