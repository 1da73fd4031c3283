import { copyFront, inFront } from "#kernels";
import type { ReadErrorOf, WriteErrorOf } from "../traits/error-of.js";
import { checkCount } from "./exact.js";
import { WriteZero } from "../errors/stream-errors.js";
import type { BufRead, Write } from "../traits/traits.js";

function copyInSteps<R extends BufRead, W extends Write>(
  source: R,
  sink: W,
): number | ReadErrorOf<R> | WriteErrorOf<W> | WriteZero {
  for (let moved = 0; ;) {
    const available = source.fillBuf();
    if (available === 0) return moved;
    const count =
      typeof available === "number" ? sink.write(source.buffer, source.start, available) : available;
    if (count === 0) return WriteZero;
    if (typeof count === "number") {
      source.consume(count === available ? count : checkCount(count, available as number));
      moved += count;
    } else if (count.kind !== "Interrupted") return count as ReadErrorOf<R> | WriteErrorOf<W>;
  }
}

/**
 * Moves bytes until the source ends, and returns how many this call moved. It consumes only what the sink has
 * taken, so after any error, `WouldBlock` included, the same call carries on. It does not flush.
 */
export const copy = /* @__PURE__ */ inFront(copyFront, copyInSteps);
