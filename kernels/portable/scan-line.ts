import { CR, LF } from "../ascii.js";
import { type FrameState, MORE, type Ring, SKIPPING, TOO_LONG } from "../contract.js";
import { consumeTo, spanEnd } from "./scan.js";

/** Scans for a line that ends in LF, CRLF or CR. The LF of a CRLF never stays behind, however late it comes. */
export function scanLine(state: FrameState, ring: Ring): number {
  const buffer = ring.buffer;
  const frame = state.frame;
  const limit = frame.length;
  const end = spanEnd(ring);
  let at = ring.start;
  let filled = state.filled;
  let result = MORE;
  while (at < end && result === MORE) {
    if (!state.phase) {
      // Most bytes pass through this loop alone.
      const shift = filled - at;
      const stop = end < limit - shift ? end : limit - shift;
      for (let plain; at < stop && (plain = buffer[at]) > CR; at++) frame[shift + at] = plain;
      filled = shift + at;
      if (at === end) break;
    }
    const byte = buffer[at++];
    if (byte === LF || byte === CR) {
      if (!state.phase) result = filled;
      filled = state.phase = 0;
      if (byte === LF) continue;
      if (at - ring.start === ring.length) ring.dropsLineFeed = true;
      else if (buffer[at % buffer.length] === LF) at++;
    } else if (state.phase) continue;
    else if (filled < limit) frame[filled++] = byte;
    else {
      result = TOO_LONG;
      state.phase = SKIPPING;
    }
  }
  state.filled = filled;
  consumeTo(ring, at);
  return result;
}
