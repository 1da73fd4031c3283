import { pollReply } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import type { Clock } from "../hal/clock.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { checkTimeout } from "../io/transfer/retry.js";
import type { LineReader } from "./line-reader.js";

/** None of the expected replies came in time. */
export const NoReply: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "no expected reply in time: check baud rate and power",
);

/** How to set up a `ReplyWaiter`. */
export interface ReplyWaiterOptions {
  /** Gets each line that is neither empty nor an expected reply. `line` is reused afterwards. */
  readonly onUnsolicited?: (line: Uint8Array, length: number) => void;
}

export interface ReplyWaiter {
  /**
   * Reads up to 256 lines. Returns the index of the reply that came, or `NoReply`; either ends the wait. Otherwise it
   * returns `WouldBlock` or an error of the line reader. Call it when bytes arrive, and from a timer for the deadline.
   */
  poll(): number | IoError;
}

/** Waits, with a deadline, for one of several reply lines, as AT modems need. */
export class ReplyWaiter {
  /** The length of the reply that `poll` last found. Its bytes are in the line reader's `frame`. */
  replyLength: number = 0;
  /** @internal */
  readonly lines: LineReader;
  /** @internal */
  readonly clock: Pick<Clock, "now">;
  /** @internal */
  readonly onUnsolicited: ReplyWaiterOptions["onUnsolicited"];
  /** @internal */
  replies: readonly string[] | undefined = undefined;
  /** @internal */
  deadline: number = 0;
  /** @internal */
  readonly noReply: IoError = NoReply;

  constructor(lines: LineReader, clock: Pick<Clock, "now">, options: ReplyWaiterOptions = {}) {
    this.lines = lines;
    this.clock = clock;
    this.onUnsolicited = options.onUnsolicited;
  }

  /** Whether a reply is expected. */
  get waiting(): boolean {
    return this.replies !== undefined;
  }

  /**
   * Begins a wait, in place of any other. `replies` is kept, not copied: make it once.
   *
   * Each reply is ASCII, and matches a whole line. One that ends in `*` matches any line that starts with the
   * rest. One that ends in `>` or `> ` is a prompt: it matches a line's start, and needs no line end. The rest
   * of that line, where a modem echoes what is sent next, is passed over.
   */
  expect(replies: readonly string[], timeoutMs: number): void {
    checkTimeout(timeoutMs);
    if (!Array.isArray(replies)) throw new Error("replies must be an array of strings");
    this.replies = replies;
    this.deadline = this.clock.now() + timeoutMs;
  }
}

useAsMethods(ReplyWaiter.prototype, { poll: pollReply });
