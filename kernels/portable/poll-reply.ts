import { GREATER, SPACE, STAR } from "../ascii.js";
import { type FrameState, SKIPPING } from "../contract.js";
import { codeAt } from "./utf8.js";

/** Keeps a source that never pauses from holding one call for ever. */
const MAX_LINES_A_POLL = 256;

/** What `pollReply` needs of a reply waiter whose errors are `E`. */
export interface ReplyState<E> {
  readonly lines: FrameState & { readonly waiting: E; next(): number | E };
  /** Set while a reply is expected. */
  replies: readonly string[] | undefined;
  readonly deadline: number;
  readonly clock: { now(): number };
  readonly onUnsolicited: ((line: Uint8Array, length: number) => void) | undefined;
  replyLength: number;
  readonly noReply: E;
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

/** A reply waiter's `poll` method. It is a kernel so that, on XS, a chunk costs one call. */
export function pollReply<E>(this: ReplyState<E>): number | E {
  const lines = this.lines;
  for (let count = 0; count < MAX_LINES_A_POLL; count++) {
    const result = lines.next();
    const finished = typeof result === "number";
    // An error is told before the deadline is, so that no loss goes unreported.
    if (!finished && result !== lines.waiting) return result;
    const length = finished ? result : lines.phase & SKIPPING ? 0 : lines.filled;
    const replies = this.replies;
    for (let index = 0; length && replies && index < replies.length; index++)
      if (matches(replies[index], lines.frame, length, finished)) {
        if (!finished) lines.phase |= SKIPPING;
        this.replies = undefined;
        this.replyLength = length;
        return index;
      }
    if (!finished) break;
    if (length && this.onUnsolicited) this.onUnsolicited(lines.frame, length);
  }
  if (!this.replies || this.clock.now() < this.deadline) return lines.waiting;
  this.replies = undefined;
  return this.noReply;
}
