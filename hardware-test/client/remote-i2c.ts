import { FIRST_ADDRESS, LAST_ADDRESS } from "../../src/hil/i2c-unit.js";
import { checkInteger } from "../../src/io/check.js";
import { type Bytes, bytesFrom } from "./arguments.js";
import { type Backend, perform } from "./backend.js";
import type { TraceCall } from "./call.js";
import { HilError } from "./error.js";
import type { I2cInfo } from "./unit-info.js";

/** A board's I2C bus. Each transfer is one transaction of 1 to `info.maxTransfer` bytes each way. */
export class RemoteI2c {
  readonly info: I2cInfo;
  private readonly backend: Backend;

  /** @internal */
  constructor(backend: Backend, info: I2cInfo) {
    this.backend = backend;
    this.info = info;
  }

  /** Whether a device acknowledges `address`. A fault of the bus rejects. */
  async probe(address: number): Promise<boolean> {
    try {
      await this.transact({ op: "i2c.probe", address });
      return true;
    } catch (error) {
      if (error instanceof HilError && error.kind === "NoAcknowledge") return false;
      throw error;
    }
  }

  /** The addresses from 0x08 to 0x77 that acknowledge. */
  async scan(): Promise<number[]> {
    const found = [];
    for (let address = FIRST_ADDRESS; address <= LAST_ADDRESS; address++)
      if (await this.probe(address)) found.push(address);
    return found;
  }

  /** Writes `data` to the device at `address`. */
  async write(address: number, data: Bytes): Promise<void> {
    await this.transact({ op: "i2c.write", address, send: bytesFrom(data, 1, this.info.maxTransfer) });
  }

  /** Reads `length` bytes from the device at `address`. */
  async read(address: number, length: number): Promise<Uint8Array> {
    checkInteger("length", length, 1, this.info.maxTransfer);
    return this.transact({ op: "i2c.read", address, length });
  }

  /** Writes `command`, then reads `length` bytes after a repeated start. */
  async writeRead(address: number, command: Bytes, length: number): Promise<Uint8Array> {
    checkInteger("length", length, 1, this.info.maxTransfer);
    return this.transact({
      op: "i2c.writeRead",
      address,
      send: bytesFrom(command, 1, this.info.maxTransfer),
      length,
    });
  }

  private async transact(call: Omit<TraceCall, "unit"> & { address: number }): Promise<Uint8Array> {
    checkInteger("address", call.address, 0, 0x7f);
    return (await perform(this.backend, { unit: this.info.name, ...call })).received as Uint8Array;
  }
}
