import { defineError, type IoError } from "../io/errors/error.js";
import type { Read, Write } from "../io/traits/traits.js";
import type { Message } from "./message.js";
import { MAX_FLOOD, UART, UART_FLOOD, UART_READ } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** A serial port for the agent to serve. What it receives waits in its ring until a client reads it. */
export interface HilUartOptions {
  readonly name: string;
  /** A `Uart`, or any other stream. */
  readonly uart: Read & Write;
}

const TooMany = defineError("InvalidInput", "a flood must be of 1 to 65536 bytes");

export class UartUnit implements Unit {
  readonly type: number = UART;
  readonly name: string;
  private readonly uart: Read & Write;

  constructor(options: HilUartOptions) {
    this.name = options.name;
    this.uart = options.uart;
  }

  describe(): void {}

  refusal(request: Request): undefined | IoError {
    return request.operation === UART_FLOOD && !(request.value && request.value <= MAX_FLOOD)
      ? TooMany
      : undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    const reads = request.operation === UART_READ;
    const count = reads
      ? this.uart.read(reply.bytes, reply.length, request.length)
      : this.send(request, request.operation === UART_FLOOD ? request.value : request.dataLength);
    if (typeof count !== "number") return count;
    if (reads) reply.length += count;
    else reply.uint32(count);
    return undefined;
  }

  /** Writes the request's data over and over, until `total` bytes are taken or the port is full. */
  private send(request: Request, total: number): number | IoError {
    for (let sent = 0; ;) {
      const length = Math.min(request.dataLength, total - sent);
      const count = this.uart.write(request.data, 0, length);
      if (typeof count !== "number") return sent || count;
      sent += count;
      if (count < length || sent === total) return sent;
    }
  }
}
