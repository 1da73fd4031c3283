import { inFront, readVectoredFront, writeAllVectoredFront, writeVectoredFront } from "#kernels";
import type { IoSlices } from "../../buffer/io-slices.js";
import type { ReadErrorOf, WriteErrorOf } from "../traits/error-of.js";
import { checkCount } from "./exact.js";
import { isTransient } from "./retry.js";
import { WriteZero } from "../errors/stream-errors.js";
import type { Read, ReadReady, Write, WriteReady } from "../traits/traits.js";

function readVectoredInSteps<S extends Read>(source: S, slices: IoSlices): number | ReadErrorOf<S> {
  const ready = source as Partial<ReadReady>;
  let moved = 0;
  // Once there are bytes to return, a source that would wait for more is left alone.
  while (slices.remaining && !(moved && ready.readReady && ready.readReady() === false)) {
    const offered = slices.contiguous;
    const count = source.read(slices.buffer, slices.start, offered);
    if (typeof count !== "number") return moved && isTransient(count) ? moved : (count as ReadErrorOf<S>);
    slices.advance(count === offered ? count : checkCount(count, offered));
    moved += count;
    if (count < offered) break;
  }
  return moved;
}

/**
 * Reads what is there into the ranges in turn, advances `slices`, and returns the count: 0 at the end of the stream
 * or with no room. A failure is returned even if bytes came before it, and `slices.position` counts those.
 */
export const readVectored = /* @__PURE__ */ inFront(readVectoredFront, readVectoredInSteps);

function writeVectoredInSteps<S extends Write>(sink: S, slices: IoSlices): number | WriteErrorOf<S> {
  const ready = sink as Partial<WriteReady>;
  let moved = 0;
  while (slices.remaining && !(moved && ready.writeReady && ready.writeReady() === false)) {
    const offered = slices.contiguous;
    const count = sink.write(slices.buffer, slices.start, offered);
    if (typeof count !== "number") return moved && isTransient(count) ? moved : (count as WriteErrorOf<S>);
    slices.advance(count === offered ? count : checkCount(count, offered));
    moved += count;
    if (count < offered) break;
  }
  return moved;
}

/**
 * Writes what the sink takes from the ranges in turn, advances `slices`, and returns the count. A failure is returned
 * even if bytes went before it, and `slices.position` counts those.
 */
export const writeVectored = /* @__PURE__ */ inFront(writeVectoredFront, writeVectoredInSteps);

function writeAllVectoredInSteps<S extends Write>(
  sink: S,
  slices: IoSlices,
): number | WriteErrorOf<S> | WriteZero {
  while (slices.remaining) {
    const count = writeVectored(sink, slices);
    if (count === 0) return WriteZero;
    if (typeof count !== "number" && count.kind !== "Interrupted") return count;
  }
  return slices.total;
}

/** Writes all that is left, and returns `slices.total`. After any error, `WouldBlock` included, the same call carries on. */
export const writeAllVectored = /* @__PURE__ */ inFront(writeAllVectoredFront, writeAllVectoredInSteps);
