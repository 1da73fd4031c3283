import { copyBytes, equalBytes } from "#kernels";
import { CR, GREATER, LF, SPACE } from "../../kernels/ascii.js";
import { IN_LINE } from "../../kernels/portable/protocol-codes.js";
import type { ModemState } from "../../kernels/portable/scan-modem.js";
import type { RingBuffer } from "../buffer/ring-buffer.js";

/** Takes the echo of a payload out of the input. Some modems that echo commands do not echo payloads. */
export class PayloadEcho {
  /** How far the payload has been sent. */
  sent: number = 0;
  private data: Uint8Array = new Uint8Array(0);
  private start: number = 0;
  private end: number = 0;
  private at: number = 0;

  begin(data: Uint8Array, start: number, end: number): void {
    this.data = data;
    this.start = this.at = this.sent = start;
    this.end = end;
  }

  /** Consumes what is echo. At its end, or at anything else, it hands back to the scanner. */
  take(ring: RingBuffer, scanner: ModemState): void {
    const data = this.data;
    const run = Math.min(ring.length, ring.capacity - ring.start, this.sent - this.at);
    if (equalBytes(ring.buffer, ring.start, data, this.at, run)) {
      ring.consume(run);
      this.at += run;
      if (run && this.at < this.end) return;
    }
    for (; ring.length && this.at < this.end; ring.consume(1)) {
      const byte = ring.buffer[ring.start];
      if (this.at < this.sent && byte === data[this.at]) this.at++;
      else if (!this.isFiller(byte)) return this.giveBack(scanner);
    }
    if (this.at === this.end) scanner.phase = IN_LINE;
  }

  /** The prompt's own space, and the new prompt that follows each line of a text message. */
  private isFiller(byte: number): boolean {
    return byte === SPACE || (this.at > this.start && (byte === CR || byte === LF || byte === GREATER));
  }

  /** It was no echo, so what has matched of this line is the start of one of the modem's own. */
  private giveBack(scanner: ModemState): void {
    let from = this.at;
    while (from > this.start && this.data[from - 1] !== LF && this.data[from - 1] !== CR) from--;
    scanner.filled = Math.min(this.at - from, scanner.buffer.length);
    copyBytes(scanner.buffer, 0, this.data, from, scanner.filled);
    scanner.phase = IN_LINE;
  }
}
