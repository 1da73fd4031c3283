import type { Ring } from "../contract.js";
import { textOf } from "./view.js";

/** The ring's bytes up to the wrap, as text. A source may lend a whole file, so it gives 256 at most. */
export function spanText(ring: Ring): string {
  return textOf(ring.buffer, ring.start, Math.min(ring.length, ring.buffer.length - ring.start, 256));
}
