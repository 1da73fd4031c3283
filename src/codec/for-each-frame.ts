import type { IoError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import type { FrameReader } from "./frame-reader.js";

/**
 * Gives `onFrame` each frame that is ready, and `onLoss` each bad frame or gap. Returns what stopped it:
 * `WouldBlock`, `EndOfStream` or the source's own error. Make the two functions once, since a closure allocates.
 */
export function forEachFrame(
  reader: FrameReader,
  onFrame: (frame: Uint8Array, length: number) => void,
  onLoss?: (error: IoError) => void,
): IoError {
  for (;;) {
    const refused = reader.badFrames;
    const result = reader.next();
    if (result === WouldBlock) return result;
    if (typeof result === "number") onFrame(reader.frame, result);
    // The count tells a bad frame from a source that fails with the same kind, and would go on failing.
    else if (reader.badFrames === refused && result.kind !== "Overrun") return result;
    else if (onLoss) onLoss(result);
  }
}
