import { uint32At } from "../../src/hil/protocol.js";
import { HilError } from "./error.js";
import { printable } from "./text.js";

/** The error for a reply that passed its CRC and still makes no sense. */
export function malformedReply(): HilError {
  return new HilError(
    "InvalidData",
    "unknown",
    "the agent's reply is malformed: is its firmware a steadyio agent?",
  );
}

/** Reads the fields of a reply in order. Reading past its end throws. */
export class ReplyReader {
  private remaining: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.remaining = bytes;
  }

  bytes(length: number = this.remaining.length): Uint8Array {
    if (length > this.remaining.length) throw malformedReply();
    const bytes = this.remaining.slice(0, length);
    this.remaining = this.remaining.subarray(length);
    return bytes;
  }

  uint8(): number {
    return this.bytes(1)[0];
  }

  uint32(): number {
    return uint32At(this.bytes(4), 0);
  }

  text(): string {
    return printable(Buffer.from(this.bytes(this.uint8())).toString("latin1"));
  }
}
