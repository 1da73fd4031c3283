import { checkRange } from "#kernels";
import { checkInteger } from "../../../src/io/check.js";
import { WouldBlock } from "../../../src/io/errors/stream-errors.js";
import type { BufRead, Read, ReadReady, Write, WriteReady } from "../../../src/io/traits/traits.js";

/** A stream that always gives `WouldBlock`, to test timeouts. */
export class NeverReadyStream
  implements Read<WouldBlock>, BufRead<WouldBlock>, ReadReady<never>, Write<WouldBlock>, WriteReady<never>
{
  readonly buffer: Uint8Array = new Uint8Array(0);
  readonly start: number = 0;

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WouldBlock {
    checkRange(buf, offset, length);
    return length && WouldBlock;
  }

  fillBuf(): WouldBlock {
    return WouldBlock;
  }

  consume(count: number): void {
    checkInteger("count", count, 0, 0);
  }

  readReady(): boolean {
    return false;
  }

  write(buf: Uint8Array, offset?: number, length?: number): number | WouldBlock {
    return this.read(buf, offset, length);
  }

  flush(): WouldBlock {
    return WouldBlock;
  }

  writeReady(): boolean {
    return false;
  }
}
