import type { SpiDevice } from "../hal/spi.js";
import { defineError, type IoError } from "../io/errors/error.js";
import type { Message } from "./message.js";
import { SPI, SPI_ASK_WITNESS, SPI_WRITE, SPI_WRITE_READ } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** An SPI chip for the agent to serve. A client can send it any command, so no flash range protects it. */
export interface HilSpiOptions {
  readonly name: string;
  readonly device: SpiDevice;
  /**
   * A NOR flash chip on the same bus, of which a client can read only the status. Its answer lets the self-test tell
   * a loopback from a driver that does nothing.
   */
  readonly witness?: SpiDevice;
}

const READ_STATUS = 0x05;

const NoWitness = defineError("NotFound", "the agent lists no flash chip as this unit's witness");

export class SpiUnit implements Unit {
  readonly type: number = SPI;
  readonly name: string;
  private readonly device: SpiDevice;
  private readonly witness: SpiDevice | undefined;

  constructor(options: HilSpiOptions) {
    this.name = options.name;
    this.device = options.device;
    this.witness = options.witness;
  }

  describe(): void {}

  refusal(request: Request): undefined | IoError {
    return request.operation === SPI_ASK_WITNESS && !this.witness ? NoWitness : undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    if (request.operation === SPI_WRITE) return this.device.write(request.data, 0, request.dataLength);
    const at = reply.length;
    if (request.operation === SPI_WRITE_READ) {
      reply.length += request.length;
      return this.device.writeRead(request.data, request.dataLength, reply.bytes, at, request.length);
    }
    const asksWitness = request.operation === SPI_ASK_WITNESS;
    if (asksWitness) request.data[0] = READ_STATUS;
    reply.append(request.data, 0, request.dataLength);
    return ((asksWitness && this.witness) || this.device).transfer(reply.bytes, at, request.dataLength);
  }
}
