import { checkRange, copyBytes, findByte } from "#kernels";
import { CR, LF } from "../../kernels/ascii.js";
import type { IoError } from "../io/errors/error.js";
import { WriteZero } from "../io/errors/stream-errors.js";
import { writeText } from "../io/text/text.js";
import type { Uart } from "../uart/uart.js";
import type { CommandOutput } from "./command.js";

/** Holds the output of one step or key until the port has taken it. It is filled only while empty. */
export class Output implements CommandOutput {
  length: number = 0;
  /** Whether a write has been refused. */
  overflowed: boolean = false;
  readonly capacity: number;
  private readonly buffer: Uint8Array;
  private readonly uart: Uart;
  private readonly carriageReturn: Uint8Array = new Uint8Array([CR]);
  private sent: number = 0;
  private lastSent: number = LF;

  constructor(uart: Uart, capacity: number) {
    this.uart = uart;
    this.capacity = capacity;
    this.buffer = new Uint8Array(capacity);
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | WriteZero {
    checkRange(buf, offset, length);
    if (this.checkWritable(length)) return WriteZero;
    copyBytes(this.buffer, this.length, buf, offset, length);
    this.length += length;
    return length;
  }

  flush(): undefined {
    return undefined;
  }

  checkWritable(length: number): undefined | WriteZero {
    if (length <= this.capacity - this.length) return undefined;
    this.overflowed = true;
    return WriteZero;
  }

  /** Writes text that the console has reserved room for. */
  text(text: string): this {
    writeText(this, text);
    return this;
  }

  /** Ends the current line, unless nothing has been written on it. */
  freshLine(): this {
    return (this.length ? this.buffer[this.length - 1] : this.lastSent) === LF ? this : this.text("\n");
  }

  /** Begins a line that reports a mistake or failure. */
  error(text: string): this {
    return this.freshLine().text("error: ").text(text);
  }

  /** Passes on what the port has room for, and gives `WouldBlock` if some is left. A terminal gets CRLF for LF. */
  drain(): undefined | IoError {
    const uart = this.uart;
    const buffer = this.buffer;
    while (this.sent < this.length) {
      const at = this.sent;
      const needsReturn = uart.isTerminal && buffer[at] === LF && this.lastSent !== CR;
      const lineEnd = uart.isTerminal ? findByte(buffer, at + 1, this.length - at - 1, LF) : -1;
      const count = needsReturn
        ? uart.write(this.carriageReturn)
        : uart.write(buffer, at, (lineEnd < 0 ? this.length : lineEnd) - at);
      if (typeof count !== "number") return count;
      if (!needsReturn) this.sent += count;
      this.lastSent = needsReturn ? CR : buffer[this.sent - 1];
    }
    this.sent = this.length = 0;
    return undefined;
  }
}
