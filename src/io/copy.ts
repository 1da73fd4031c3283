import type { IoError } from "./error.js";
import { checkCount } from "./exact.js";
import { WriteZero } from "./stream-errors.js";
import type { BufRead, Write } from "./traits.js";

/**
 * Moves bytes until the source ends, and returns how many this call moved. It consumes only what the sink has
 * taken, so after any error, `WouldBlock` included, the same call carries on. It does not flush.
 */
export function copy<R extends IoError = never, W extends IoError = never>(
  source: BufRead<R>,
  sink: Write<W>,
): number | R | W | WriteZero {
  for (let moved = 0; ;) {
    const available = source.fillBuf();
    if (available === 0) return moved;
    const count =
      typeof available === "number" ? sink.write(source.buffer, source.start, available) : available;
    if (count === 0) return WriteZero;
    if (typeof count === "number") {
      source.consume(checkCount(count, available as number));
      moved += count;
    } else if (count.kind !== "Interrupted") return count;
  }
}
