// For formats that are scanned as text. One function takes frames from the text that a reader holds, which comes either
// from a ring or from a gate.
import { type FrameState, MORE, type Ring } from "../contract.js";
import { type Gate, type GatedReader, install, passOn, portFor } from "./gate.js";
import { spanText } from "./view.js";

export interface TextState extends FrameState {
  /** What is to be scanned before any new bytes. @internal */
  held?: string;
}

/** Gives a scanner's result, and leaves in `held` what follows it or what it needs again. */
export type Taker<S extends TextState> = (state: S) => number;

/** When a gate wakes. */
export interface Watch {
  /** It wakes when the text that it holds matches this, or is longer than `limit`. */
  readonly pattern: RegExp;
  readonly limit: number;
  /** If this is not 0, text past `limit` is noise but for this many characters at its end. */
  readonly tail: number;
}

/** A scanner's work, done with `take`. */
export function scanText<S extends TextState>(state: S, ring: Ring, take: Taker<S>): number {
  if (!ring.length && !state.held) return MORE;
  const text = spanText(ring);
  let count = text.length;
  state.held = (state.held || "") + text;
  const result = take(state);
  if (result !== MORE) {
    // What follows stays in the ring, as far as it came from there.
    const surplus = state.held.length - count;
    state.held = state.held.substr(0, surplus > 0 ? surplus : 0);
    count = surplus > 0 ? 0 : -surplus;
  }
  ring.length -= count;
  ring.start = (ring.start + count) % ring.buffer.length;
  return result;
}

/** Hands `decode` each piece of the text up to a delimiter, until one gives a result. */
export function takePieces<S extends TextState>(
  state: S,
  delimiter: string,
  decode: (state: S, piece: string, isLast: boolean) => number,
): number {
  let result = MORE;
  for (let text; result === MORE && (text = state.held);) {
    const end = text.indexOf(delimiter);
    state.held = end < 0 ? "" : text.substr(end + 1);
    result = decode(state, end < 0 ? text : text.substr(0, end), end >= 0);
  }
  return result;
}

/** Gates a subscribed reader. `watchFor` says when `take` should run again. */
export function openTextGate<S extends TextState & GatedReader>(
  reader: S,
  take: Taker<S>,
  watchFor: (state: S) => Watch,
): void {
  const port = portFor(reader)!;
  if (!port) return;
  // The interpreter searches variables in this order.
  let text = "";
  let matches: (text: string) => unknown = String;
  let limit = 0;
  let tail = 0;
  let engaged = false;

  const wake = (): void => {
    const fresh = text;
    // If a handler throws, the next byte leads here again.
    text = "";
    limit = tail = 0;
    if (engaged) {
      const flags = E.getErrorFlags();
      reader.held += fresh;
      reader.delivering = true;
      if (flags[0]) {
        gate.release();
        port.shareFlags(flags);
      }
      for (let result; engaged && (result = take(reader)) !== MORE;) {
        if (result >= 0) reader.onFrame!(reader.frame, result);
        else reader.lose(reader.resume(result));
        if (!watchFor(reader).pattern.test(reader.held!)) break;
      }
      reader.delivering = false;
      if (!engaged) engaged = passOn(reader, port, gate, "");
    } else engaged = passOn(reader, port, gate, fresh);
    if (!engaged) return;
    const watch = watchFor(reader);
    matches = watch.pattern.test.bind(watch.pattern);
    limit = watch.limit;
    tail = watch.tail;
    text = reader.held || "";
    reader.held = "";
  };
  const overflow = (): unknown => (tail ? (text = text.slice(-tail)) : wake());
  const gate: Gate = {
    onData: (chunk) => (matches((text += chunk)) ? wake() : text[limit] && /* @__NOINLINE__ */ overflow()),
    release(): void {
      if (!engaged) return;
      engaged = false;
      reader.held += text;
      text = "";
      limit = tail = 0;
      if (!reader.delivering) return;
      port.unread = reader.held!;
      reader.held = "";
    },
  };
  install(reader, port, gate);
}
