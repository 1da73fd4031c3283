import { checkRange } from "#kernels";
import { Empty } from "../../../src/io/adapters/empty.js";
import type { Write, WriteReady } from "../../../src/io/traits/traits.js";

/** A stream that has nothing to read, and takes everything. */
export class NullStream extends Empty implements Write<never>, WriteReady<never> {
  /** How many bytes it has taken. */
  discarded: number;

  // The constructor that a compiler would supply uses a spread, which Espruino lacks.
  constructor() {
    super();
    this.discarded = 0;
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    checkRange(buf, offset, length);
    this.discarded += length;
    return length;
  }

  flush(): undefined {
    return undefined;
  }

  writeReady(): boolean {
    return true;
  }
}
