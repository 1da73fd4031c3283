import { checkRange, emptyFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { checkInteger } from "../check.js";
import type { BufRead, Read, ReadReady } from "../traits/traits.js";

/** A source that is always at its end. */
export class Empty implements Read<never>, BufRead<never>, ReadReady<never> {
  readonly buffer: Uint8Array = new Uint8Array(0);
  readonly start: number = 0;

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    checkRange(buf, offset, length);
    return 0;
  }

  fillBuf(): number {
    return 0;
  }

  consume(count: number): void {
    checkInteger("count", count, 0, 0);
  }

  readReady(): boolean {
    return true;
  }
}

useAsMethods(Empty.prototype, withFronts(Empty.prototype, emptyFronts));
