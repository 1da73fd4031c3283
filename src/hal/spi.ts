import {
  checkRange,
  inFront,
  spiDeviceTransferFront,
  spiDeviceWriteFront,
  spiDeviceWriteReadFront,
  spiDeviceWriteWriteFront,
} from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "./bus-error.js";
import type { OutputPin } from "./pin.js";

/**
 * A target's SPI controller, with no chip select: `SpiDevice` adds that. Each call takes a valid range of one
 * byte or more, of any size, and returns when its last bit has been clocked.
 */
export interface SpiBus {
  write(buf: Uint8Array, offset: number, length: number): undefined | BusError;
  /** Fills the range while sending 0xFF. */
  read(buf: Uint8Array, offset: number, length: number): undefined | BusError;
  /** Sends the range, and replaces it with what was received. */
  transfer(buf: Uint8Array, offset: number, length: number): undefined | BusError;
  /** Frees the bus and its pins. Safe to call twice. */
  close(): void;
}

const WRITE = 0;
const READ = 1;
const TRANSFER = 2;

/** One chip on an SPI bus. Each call is one transaction, and releases chip select on every path. */
export class SpiDevice {
  private readonly bus: SpiBus;
  private readonly select: OutputPin;

  /** `select` is active low, and is driven high at once. Devices on one bus share its speed and mode. */
  constructor(bus: SpiBus, select: OutputPin) {
    this.bus = bus;
    this.select = select;
    // A pin that fails here fails again, and is reported, in the first transaction.
    select.write(1);
  }

  /** Sends the range. */
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): undefined | BusError {
    return this.transact(WRITE, buf, 0, buf, offset, length);
  }

  /** Sends the range, and replaces it with what was received. */
  transfer(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): undefined | BusError {
    return this.transact(TRANSFER, buf, 0, buf, offset, length);
  }

  /** Sends the first `commandLength` bytes of `command`, then fills the range. */
  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): undefined | BusError {
    return this.transact(READ, command, commandLength, buf, offset, length);
  }

  /** Sends the first `commandLength` bytes of `command`, then the range. */
  writeWrite(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): undefined | BusError {
    return this.transact(WRITE, command, commandLength, buf, offset, length);
  }

  /** Frees the select pin. The bus stays open for its other devices. */
  close(): void {
    this.select.close();
  }

  private transact(
    direction: number,
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    checkRange(command, 0, commandLength);
    checkRange(buf, offset, length);
    const bus = this.bus;
    let error = this.select.write(0);
    try {
      if (!error && commandLength) error = bus.write(command, 0, commandLength);
      if (!error && length) {
        if (direction === READ) error = bus.read(buf, offset, length);
        else if (direction === WRITE) error = bus.write(buf, offset, length);
        else error = bus.transfer(buf, offset, length);
      }
    } finally {
      const stillSelected = this.select.write(1);
      error = error || stillSelected;
    }
    return error;
  }
}

useAsMethods(SpiDevice.prototype, {
  write: inFront(spiDeviceWriteFront, SpiDevice.prototype.write),
  transfer: inFront(spiDeviceTransferFront, SpiDevice.prototype.transfer),
  writeRead: inFront(spiDeviceWriteReadFront, SpiDevice.prototype.writeRead),
  writeWrite: inFront(spiDeviceWriteWriteFront, SpiDevice.prototype.writeWrite),
});
