import { BANG, DOLLAR, STAR } from "../ascii.js";
import { MALFORMED, MORE, type Ring } from "../contract.js";
import { ADDRESS, isSentenceByte, STEP } from "./nmea-phase.js";
import { judgePacket, type PacketClaimant } from "./packets.js";
import { type Claimant, gather, type MarkedState, NO_MARK, scanMarked } from "./scan-marked.js";
import { spanEnd } from "./scan.js";

/** What a sentence has beside its frame: `$`, `*` and two digits. */
export const SENTENCE_OVERHEAD = 4;

/** A search for the frames of several readers. Those of packets have a `shape`, and the others read NMEA. */
export interface MixedState extends MarkedState {
  readonly first: Claimant;
  /** Whose the latest result is. `frame` becomes that reader's. */
  reader: Claimant;
  /** How many bytes of a candidate sentence are known to lie before its end. */
  measured: number;
  /** A ring whose storage is the window, through which a sentence is shown to its reader. */
  readonly view: Ring;
}

interface SentenceClaimant extends Claimant {
  scanner(state: this, ring: Ring): number;
}

/** Gathers up to the first byte that cannot be in a sentence, with the digits after a `*`. Returns whether it could. */
function gatherSentence(state: MixedState, ring: Ring): boolean {
  const window = state.window;
  const limit = window.length - SENTENCE_OVERHEAD + 1;
  let size = state.measured || 1;
  for (;;) {
    const held = state.filled - state.head;
    while (size < held && size < limit && isSentenceByte(window[state.head + size])) size++;
    state.measured = size;
    if (size < held) return gather(state, ring, size + (window[state.head + size] === STAR ? 3 : 1));
    // No byte after the sentence may leave the ring.
    const stop = Math.min(spanEnd(ring), ring.start + limit - size);
    let at = ring.start;
    while (!state.phase && at < stop && isSentenceByte(ring.buffer[at])) at++;
    size += at - ring.start;
    if (!gather(state, ring, size + 1)) {
      state.measured = size;
      return false;
    }
  }
}

function judgeSentence(state: MixedState, ring: Ring, reader: SentenceClaimant): number {
  const lead = state.window[state.head];
  if (lead !== DOLLAR && lead !== BANG) return NO_MARK;
  if (!gatherSentence(state, ring) && !state.phase) return MORE;
  const view = state.view;
  view.start = state.head;
  view.length = Math.min(state.needed, state.filled - state.head);
  reader.phase = 0;
  let verdict = MORE;
  while (view.length && verdict === MORE) verdict = reader.scanner(reader, view);
  state.needed = verdict >= 0 ? state.needed - view.length : state.measured;
  if (verdict !== MORE) return verdict;
  return (reader.phase & STEP) > ADDRESS ? MALFORMED : NO_MARK;
}

function judgeForAll(state: MixedState, ring: Ring): number {
  let verdict = NO_MARK;
  for (
    let reader: Claimant | undefined = state.first;
    reader && verdict === NO_MARK;
    reader = reader.sibling
  ) {
    verdict = (reader as PacketClaimant).shape
      ? judgePacket(state, ring, reader as PacketClaimant)
      : judgeSentence(state, ring, reader as SentenceClaimant);
    if (verdict === MORE) return MORE;
    if (verdict === NO_MARK) continue;
    state.reader = reader;
    state.frame = reader.frame;
  }
  // A mark within a sentence that no reader wants is no bad frame.
  if (verdict === NO_MARK && state.measured > state.reported) state.reported = state.measured;
  state.measured = 0;
  return verdict;
}

/** Scans for a frame of any of the readers. The first whose mark a candidate bears decides on it. */
export function scanMixed(state: MixedState, ring: Ring): number {
  return scanMarked(state, ring, judgeForAll);
}
