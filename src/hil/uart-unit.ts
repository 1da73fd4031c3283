import type { IoError } from "../io/errors/error.js";
import type { Read, Write } from "../io/traits/traits.js";
import type { Message } from "./message.js";
import { UART, UART_READ } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** A serial port for the agent to serve. What it receives waits in its ring until a client reads it. */
export interface HilUartOptions {
  readonly name: string;
  /** A `Uart`, or any other stream. */
  readonly uart: Read & Write;
}

export class UartUnit implements Unit {
  readonly type: number = UART;
  readonly name: string;
  private readonly uart: Read & Write;

  constructor(options: HilUartOptions) {
    this.name = options.name;
    this.uart = options.uart;
  }

  describe(): void {}

  refusal(): undefined {
    return undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    const reads = request.operation === UART_READ;
    const count = reads
      ? this.uart.read(reply.bytes, reply.length, request.length)
      : this.uart.write(request.data, 0, request.dataLength);
    if (typeof count !== "number") return count;
    if (reads) reply.length += count;
    else reply.uint32(count);
    return undefined;
  }
}
