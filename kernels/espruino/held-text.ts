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

/** When a gate wakes: if `find` matches the text that it holds, or that is longer than `limit`. */
export interface Watch {
  /** From `finder`. */
  readonly find: (text: string) => RegExpExecArray | null;
  readonly limit: number;
  /** If `find` looks for a frame's start: past `limit`, the text is noise but for this many characters at its end. */
  readonly tail?: number;
  /** With that, what to wait for once it matches, and how far before the match the frame may begin. */
  readonly untilEnd?: Watch;
  readonly lead?: number;
}

/** A built-in method is slow to find unless it is bound. */
export function finder(pattern: RegExp): Watch["find"] {
  return pattern.exec.bind(pattern);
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
  let find = watchFor(reader).find;
  let match: RegExpExecArray | null;
  let limit: number;
  let watch: Watch;
  let engaged = false;

  const follow = (next: Watch): void => {
    watch = next;
    find = next.find;
    limit = next.limit;
  };
  /** Returns what was held. Whatever comes next leads to `wake`, also after a handler has thrown. */
  const takeText = (): string => {
    const held = text;
    text = "";
    follow({ find, limit: 0 });
    return held;
  };
  const wake = (): void => {
    if (!engaged) engaged = passOn(reader, port, gate, takeText());
    else {
      const flags = E.getErrorFlags();
      reader.held += takeText();
      reader.delivering = true;
      if (flags[0]) {
        gate.release();
        port.shareFlags(flags);
      }
      for (let result; engaged && (result = take(reader)) !== MORE;) {
        if (result >= 0) reader.onFrame!(reader.frame, result);
        else reader.lose(reader.resume(result));
        if (!watchFor(reader).find(reader.held!)) break;
      }
      reader.delivering = false;
      engaged ||= passOn(reader, port, gate, "");
    }
    if (!engaged) return;
    follow(watchFor(reader));
    text = reader.held || "";
    reader.held = "";
  };
  const onMatch = (): void => {
    if (watch.untilEnd) {
      text = text.substring(match!.index - watch.lead!);
      follow(watch.untilEnd);
      if (!find(text) && !text[limit]) return;
    }
    wake();
  };
  const gate: Gate = {
    // The interpreter parses even what it skips, so this stays short, and the minifier may not inline a call.
    takeData: (chunk) =>
      // eslint-disable-next-line no-cond-assign -- a statement more would show
      (match = find((text += chunk)))
        ? /* @__NOINLINE__ */ onMatch()
        : text[limit] && (watch.tail ? (text = text.slice(-watch.tail)) : wake()),
    release(isTorn): void {
      if (!engaged) return;
      engaged = false;
      reader.held += takeText();
      if (!reader.delivering && !isTorn) return;
      port.unread = reader.held!;
      reader.held = "";
    },
  };
  takeText();
  install(reader, port, gate);
}
