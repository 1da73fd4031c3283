/** A repeating timer. */
export interface Timer {
  /** Stops it. Safe to call twice, and from its own callback. */
  close(): void;
}

/** A target's time. All times are in milliseconds, and may have a fraction. */
export interface Clock {
  /** The time since some fixed moment. It never goes back and never wraps. */
  now(): number;
  /** Blocks for at least `ms`. No callback runs meanwhile, so keep it short. */
  delay(ms: number): void;
  /** Calls `callback` from the event loop every `ms`. Making a timer allocates; its ticks do not. */
  every(ms: number, callback: () => void): Timer;
}
