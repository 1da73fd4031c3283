import { GREATER, SPACE, STAR } from "../../kernels/ascii.js";
import type { Clock } from "../hal/clock.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { checkTimeout } from "../io/transfer/retry.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import type { LineReader } from "./line-reader.js";

/** Keeps a source that never pauses from holding one call for ever. */
const MAX_LINES_A_POLL = 256;
// On XS, `text.charCodeAt(i)` boxes the string, but a call through this does not.
const codeAt = "".charCodeAt;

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

function matches(reply: string, line: Uint8Array, length: number, finished: boolean): boolean {
  let at = 0;
  let code = codeAt.call(reply, 0);
  for (; code; code = codeAt.call(reply, ++at)) {
    if (code === STAR && !codeAt.call(reply, at + 1)) return finished;
    if (at === length || line[at] !== code) return false;
  }
  const isPrompt = line[at - 1] === GREATER || (line[at - 1] === SPACE && line[at - 2] === GREATER);
  return isPrompt || (finished && at === length);
}

/** Waits, with a deadline, for one of several reply lines, as AT modems need. */
export class ReplyWaiter {
  /** The length of the reply that `poll` last found. Its bytes are in the line reader's `frame`. */
  replyLength: number = 0;
  private readonly lines: LineReader;
  private readonly clock: Pick<Clock, "now">;
  private readonly onUnsolicited: ReplyWaiterOptions["onUnsolicited"];
  private replies: readonly string[] | undefined = undefined;
  private deadline: number = 0;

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

  /**
   * Reads up to 256 lines. Returns the index of the reply that came, or `NoReply`; either ends the wait. Otherwise it
   * returns `WouldBlock` or an error of the line reader. Call it when bytes arrive, and from a timer for the deadline.
   */
  poll(): number | IoError {
    const lines = this.lines;
    let result: number | IoError = 0;
    for (let count = 0; count < MAX_LINES_A_POLL && typeof result === "number"; count++) {
      result = lines.next();
      const finished = typeof result === "number";
      const length =
        typeof result === "number" ? result : result.kind === "WouldBlock" ? lines.unfinishedLength() : 0;
      const index = length ? this.find(length, finished) : -1;
      if (index >= 0) {
        if (!finished) lines.skipUnfinished();
        this.replies = undefined;
        this.replyLength = length;
        return index;
      }
      if (finished && length && this.onUnsolicited) this.onUnsolicited(lines.frame, length);
    }
    // An error is told before the deadline is, so that no loss goes unreported.
    if (typeof result !== "number" && result.kind !== "WouldBlock") return result;
    if (!this.replies || this.clock.now() < this.deadline) return WouldBlock;
    this.replies = undefined;
    return NoReply;
  }

  private find(length: number, finished: boolean): number {
    const replies = this.replies;
    for (let i = 0; replies && i < replies.length; i++)
      if (matches(replies[i], this.lines.frame, length, finished)) return i;
    return -1;
  }
}
