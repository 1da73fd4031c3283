import type { Clock, Timer } from "../hal/clock.js";
import { TimedOut } from "../io/errors/device-errors.js";
import { isError } from "../io/errors/error.js";
import { checkPollPeriod, checkTimeout, isTransient } from "../io/transfer/retry.js";
import { AlreadyWaiting, Cancelled } from "./errors.js";
import type { CancelSignal, WaitOptions } from "./traits.js";

/** How to set up an `AsyncReader` or `AsyncWriter`. */
export interface AsyncOptions {
  /** How long each call may take, unless it names its own timeout. `Infinity` is allowed. */
  readonly timeoutMs: number;
  /** How often a waiting call checks its deadline, and tries a stream that has no callback. 5 by default. */
  readonly pollMs?: number;
}

type CallbackName = "onReadable" | "onWritable";
/** A callback that a waiter has put in place names that waiter, so that another on the same stream can see it. */
type Hook = (() => void) & { waiter?: Waiter };
type Callbacks = Partial<Record<CallbackName, Hook>>;

/** One call that is waiting. It borrows the stream's callback, which goes on being called too. */
interface Wait {
  readonly attempt: () => unknown;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
  readonly deadline: number;
  readonly timer: Timer;
  readonly signal: CancelSignal | undefined;
  readonly borrowed: (() => void) | undefined;
  readonly hook: () => void;
}

/** Repeats one direction's calls until they get somewhere. The one place for deadlines and cancelling. */
export class Waiter {
  private readonly stream: Callbacks;
  private readonly callback: CallbackName;
  private readonly clock: Clock;
  private readonly timeoutMs: number;
  private readonly pollMs: number;
  private wait: Wait | undefined = undefined;
  readonly cancel: () => void;

  constructor(stream: object, callback: CallbackName, clock: Clock, options: AsyncOptions) {
    checkTimeout((this.timeoutMs = options.timeoutMs));
    checkPollPeriod((this.pollMs = options.pollMs ?? 5));
    this.stream = stream;
    this.callback = callback;
    this.clock = clock;
    this.cancel = () => this.finish(Cancelled);
  }

  get waiting(): boolean {
    return !!this.wait;
  }

  /** Resolves with the first result of `attempt` that is not `WouldBlock`. The caller names the result's type. */
  run<T>(attempt: () => unknown, options: WaitOptions = {}): Promise<T> {
    const timeoutMs = options.timeoutMs ?? this.timeoutMs;
    const signal = options.signal;
    checkTimeout(timeoutMs);
    const current = this.stream[this.callback];
    const taken = this.wait || (current && current.waiter && current.waiter.wait);
    const first = taken ? AlreadyWaiting : signal && signal.aborted ? Cancelled : tryOnce(attempt);
    if (!isTransient(first)) return Promise.resolve(first as T);
    if (!timeoutMs) return Promise.resolve(TimedOut as T);
    return new Promise((resolve, reject) => {
      const borrowed = this.stream[this.callback];
      const hook: Hook = (): void => {
        this.retry();
        if (borrowed) borrowed.call(this.stream);
      };
      hook.waiter = this;
      this.wait = {
        attempt,
        resolve: resolve as Wait["resolve"],
        reject,
        deadline: this.clock.now() + timeoutMs,
        // Also for a stream with a callback: closing one calls none.
        timer: this.clock.every(Math.min(this.pollMs, timeoutMs), () => this.tick()),
        signal,
        borrowed,
        hook,
      };
      if (this.callback in this.stream) this.stream[this.callback] = hook;
      if (signal) signal.addEventListener("abort", this.cancel);
    });
  }

  private tick(): void {
    this.retry();
    if (this.wait && this.clock.now() >= this.wait.deadline) this.finish(TimedOut);
  }

  /** Runs within the stream's callback, so that a long burst is taken before the ring can overflow. */
  private retry(): void {
    const wait = this.wait;
    if (!wait) return;
    try {
      const result = tryOnce(wait.attempt);
      if (!isTransient(result)) this.finish(result);
    } catch (error) {
      this.release(wait);
      wait.reject(error);
    }
  }

  private finish(result: unknown): void {
    const wait = this.wait;
    if (!wait) return;
    this.release(wait);
    wait.resolve(result);
  }

  private release(wait: Wait): void {
    this.wait = undefined;
    wait.timer.close();
    if (this.stream[this.callback] === wait.hook) this.stream[this.callback] = wait.borrowed;
    if (wait.signal) wait.signal.removeEventListener("abort", this.cancel);
  }
}

function tryOnce(attempt: () => unknown): unknown {
  for (;;) {
    const result = attempt();
    if (!isError(result) || result.kind !== "Interrupted") return result;
  }
}
