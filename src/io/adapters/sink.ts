import { checkRange, sinkFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import type { Write, WriteReady } from "../traits/traits.js";

/** A sink that takes everything, and keeps nothing. */
export class Sink implements Write<never>, WriteReady<never> {
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    checkRange(buf, offset, length);
    return length;
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }
}

useAsMethods(Sink.prototype, withFronts(Sink.prototype, sinkFronts));
