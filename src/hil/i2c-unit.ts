import type { I2cBus, I2cDevice } from "../hal/i2c.js";
import { checkInteger } from "../io/check.js";
import { defineError, type IoError } from "../io/errors/error.js";
import type { Message } from "./message.js";
import { checkList } from "./options.js";
import { I2C, I2C_PROBE, I2C_READ, I2C_WRITE, MAX_DATA } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** An I2C bus for the agent to serve. */
export interface HilI2cOptions {
  readonly name: string;
  readonly bus: I2cBus;
  /** The devices that a client may read and write, from 0x08 to 0x77. It may probe all of that range. */
  readonly addresses: readonly number[];
}

// The I2C specification reserves the addresses outside these.
export const FIRST_ADDRESS = 0x08;
export const LAST_ADDRESS = 0x77;

const Reserved = defineError("InvalidInput", "an I2C address must be from 0x08 to 0x77");
const NotListed = defineError(
  "PermissionDenied",
  "the agent does not serve this I2C address: add it to the agent's configuration",
);
const TooLong = defineError("InvalidInput", "the transfer is longer than this I2C bus allows");

export class I2cUnit implements Unit {
  readonly type: number = I2C;
  readonly name: string;
  private readonly bus: I2cBus;
  /** Made beforehand, because a bus allocates for each new address. */
  private readonly devices: I2cDevice[] = [];
  private readonly maxTransfer: number = MAX_DATA;

  constructor(options: HilI2cOptions) {
    this.name = options.name;
    this.bus = options.bus;
    checkList("addresses", options.addresses);
    for (let i = 0; i < options.addresses.length; i++) {
      const address = options.addresses[i];
      checkInteger("address", address, FIRST_ADDRESS, LAST_ADDRESS);
      if (this.find(address)) continue;
      const device = this.bus.device(address);
      this.devices.push(device);
      this.maxTransfer = Math.min(this.maxTransfer, device.maxTransfer);
    }
  }

  describe(reply: Message): void {
    reply.uint32(this.maxTransfer).uint8(this.devices.length);
    for (let i = 0; i < this.devices.length; i++) reply.uint8(this.devices[i].address);
  }

  refusal(request: Request): undefined | IoError {
    if (request.value < FIRST_ADDRESS || request.value > LAST_ADDRESS) return Reserved;
    if (request.operation === I2C_PROBE) return undefined;
    if (!this.find(request.value)) return NotListed;
    return Math.max(request.length, request.dataLength) > this.maxTransfer ? TooLong : undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    if (request.operation === I2C_PROBE) return this.bus.probe(request.value);
    const device = this.find(request.value) as I2cDevice;
    if (request.operation === I2C_WRITE) return device.write(request.data, 0, request.dataLength);
    const at = reply.length;
    reply.length += request.length;
    return request.operation === I2C_READ
      ? device.read(reply.bytes, at, request.length)
      : device.writeRead(request.data, request.dataLength, reply.bytes, at, request.length);
  }

  private find(address: number): I2cDevice | undefined {
    for (let i = 0; i < this.devices.length; i++)
      if (this.devices[i].address === address) return this.devices[i];
    return undefined;
  }
}
