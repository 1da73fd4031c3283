// Lines need so little work that layers of calls would double it. So their gate does all of it itself.
import { type Gate, type GatedReader, install, passOn, portFor } from "./gate.js";
import { bytesOf, textOf } from "./view.js";

interface LineState extends GatedReader {
  /** The exact ending, as in `DelimitedState`, or empty. */
  readonly delimiter: Uint8Array;
  /** What `scanner` becomes once any byte-order mark has passed. */
  readonly scanText: unknown;
}

export function openLineGate(this: object): void {
  // The interpreter searches variables in this order, and built-in methods are slow to find unless they are bound.
  let text = "";
  let match: RegExpExecArray | null = null;
  let find: (text: string) => RegExpExecArray | null;
  let end = 0;
  let flags: string[];
  const reader = this as LineState;
  const frame = reader.frame;
  const limit = frame.length;
  const fill = frame.set.bind(frame) as (text: string) => void;
  const readFlags = E.getErrorFlags;
  const ending = textOf(reader.delimiter, 0, reader.delimiter.length >> 1);
  const pattern = new RegExp(ending || "[\r\n]\n*");
  const findEnd = pattern.exec.bind(pattern);
  const ring = reader.ring;
  const port = portFor(reader)!;

  /** Stands in for `find` while the gate is not engaged. */
  const bypass = (): null => {
    const fresh = text;
    find = bypass;
    text = "";
    if (passOn(reader, port, gate, fresh) && !reader.phase && reader.scanner === reader.scanText) {
      text = textOf(frame, 0, reader.filled);
      reader.filled = 0;
      // A handler runs without setting this.
      reader.delivering = true;
      find = ring.dropsLineFeed ? dropLineFeed : findEnd;
    }
    return null;
  };

  /** Stands in for `find` after a CR, until the next byte comes. */
  const dropLineFeed = (): RegExpExecArray | null => {
    if (!text) return null;
    if (text[0] === "\n") text = text.substr(1);
    ring.dropsLineFeed = false;
    return (find = findEnd)(text);
  };

  const noteLastByte = (): void => {
    if (ending || match![0] !== "\r") return;
    ring.dropsLineFeed = true;
    find = dropLineFeed;
  };

  const giveUp = (): void => {
    gate.release();
    port.shareFlags(flags);
  };

  const deliver = (): void => {
    do
      if ((flags = readFlags())[0] || (end = match!.index) > limit) /* @__NOINLINE__ */ giveUp();
      else {
        fill(text);
        if (!(text = text.slice(end + 1 + +(match![0] > "\r")))) /* @__NOINLINE__ */ noteLastByte();
        reader.onFrame!(frame, end);
      }
    while ((match = find(text)));
    if (text[limit]) bypass();
  };

  const gate: Gate = {
    // The interpreter parses even what it skips, so this stays short, and the minifier may inline nothing.
    takeData: (chunk) =>
      // eslint-disable-next-line no-cond-assign -- a statement more would show
      (match = find((text += chunk))) ? /* @__NOINLINE__ */ deliver() : text[limit] && bypass(),
    release(isTorn): void {
      if (find === bypass) return;
      const rest = { start: 0, length: text.length, buffer: bytesOf(text) };
      find = bypass;
      reader.delivering = !!match;
      if (match || isTorn) port.unread = text;
      else while (rest.length) reader.scanner(reader, rest);
      text = "";
    },
  };
  find = bypass;
  if (port) install(reader, port, gate);
}
