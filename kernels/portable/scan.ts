import type { Ring } from "../contract.js";

/** The index at which the ring's bytes end or wrap. */
export function spanEnd(ring: Ring): number {
  const end = ring.start + ring.length;
  const size = ring.buffer.length;
  return end < size ? end : size;
}

/** Consumes the ring's bytes before the index `at`. */
export function consumeTo(ring: Ring, at: number): void {
  ring.length -= at - ring.start;
  ring.start = at % ring.buffer.length;
}
