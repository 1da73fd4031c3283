import { fillBytes, repeatFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import { checkInteger } from "../check.js";
import type { BufRead, Read, ReadReady } from "../traits/traits.js";

const LENT = 32;

/** A source that gives one byte for ever. Put a `Take` around it before reading it to its end. */
export class Repeat implements Read<never>, BufRead<never>, ReadReady<never> {
  readonly buffer: Uint8Array = new Uint8Array(LENT);
  readonly start: number = 0;

  constructor(byte: number) {
    checkInteger("byte", byte, 0, 255);
    this.buffer.fill(byte);
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    fillBytes(buf, offset, length, this.buffer[0]);
    return length;
  }

  fillBuf(): number {
    return LENT;
  }

  consume(count: number): void {
    if (count !== LENT) checkInteger("count", count, 0, LENT);
  }

  readReady(): boolean {
    return true;
  }
}

useAsMethods(Repeat.prototype, withFronts(Repeat.prototype, repeatFronts));
