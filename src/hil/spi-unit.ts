import type { SpiDevice } from "../hal/spi.js";
import type { IoError } from "../io/errors/error.js";
import type { Message } from "./message.js";
import { SPI, SPI_TRANSFER, SPI_WRITE } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** An SPI chip for the agent to serve. A client can send it any command, so no flash range protects it. */
export interface HilSpiOptions {
  readonly name: string;
  readonly device: SpiDevice;
}

export class SpiUnit implements Unit {
  readonly type: number = SPI;
  readonly name: string;
  private readonly device: SpiDevice;

  constructor(options: HilSpiOptions) {
    this.name = options.name;
    this.device = options.device;
  }

  describe(): void {}

  refusal(): undefined {
    return undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    if (request.operation === SPI_WRITE) return this.device.write(request.data, 0, request.dataLength);
    const at = reply.length;
    if (request.operation === SPI_TRANSFER) {
      reply.append(request.data, 0, request.dataLength);
      return this.device.transfer(reply.bytes, at, request.dataLength);
    }
    reply.length += request.length;
    return this.device.writeRead(request.data, request.dataLength, reply.bytes, at, request.length);
  }
}
