import { checkInteger } from "../../src/io/check.js";
import { type Bytes, bytesFrom } from "./arguments.js";
import { type Backend, perform } from "./backend.js";
import type { TraceCall } from "./call.js";
import type { PortInfo } from "./unit-info.js";

/** A chip on a board's SPI bus. Each call is one transaction of up to `info.maxTransfer` bytes each way. */
export class RemoteSpi {
  readonly info: PortInfo;
  private readonly backend: Backend;

  /** @internal */
  constructor(backend: Backend, info: PortInfo) {
    this.backend = backend;
    this.info = info;
  }

  /** Sends `data`. */
  async write(data: Bytes): Promise<void> {
    await this.transact({ op: "spi.write", send: bytesFrom(data, 1, this.info.maxTransfer) });
  }

  /** Sends `data`, and gives what was received meanwhile. */
  async transfer(data: Bytes): Promise<Uint8Array> {
    return this.transact({ op: "spi.transfer", send: bytesFrom(data, 1, this.info.maxTransfer) });
  }

  /** Sends `command`, which may be empty, then reads `length` bytes while sending 0xFF. */
  async writeRead(command: Bytes, length: number): Promise<Uint8Array> {
    checkInteger("length", length, 1, this.info.maxTransfer);
    return this.transact({ op: "spi.writeRead", send: bytesFrom(command, 0, this.info.maxTransfer), length });
  }

  private async transact(call: Omit<TraceCall, "unit">): Promise<Uint8Array> {
    return (await perform(this.backend, { unit: this.info.name, ...call })).received as Uint8Array;
  }
}
