import type { BusError } from "./bus-error.js";

/**
 * One address on an I2C bus. Each call is one whole transaction of 1 to `maxTransfer` bytes each way; another
 * length, or a range outside its buffer, throws. A missing acknowledge gives the kind `NoAcknowledge`, a timeout
 * `TimedOut`, and a line held low `BusStuck`, wherever the platform can tell them apart.
 */
export interface I2cDevice {
  /** The 7-bit address. */
  readonly address: number;
  /** The most bytes that one transaction can move each way. */
  readonly maxTransfer: number;
  write(buf: Uint8Array, offset: number, length: number): undefined | BusError;
  read(buf: Uint8Array, offset: number, length: number): undefined | BusError;
  /** Writes the first `commandLength` bytes of `command`, then reads after a repeated start. */
  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError;
}

/** A device that lends the buffer through which its bytes go anyway, so that a driver need not copy them twice. @internal */
export interface InPlaceI2cDevice extends I2cDevice {
  /** It holds `maxTransfer` bytes, and belongs to whoever uses the bus next. */
  readonly scratch: Uint8Array;
  /** Sends the first bytes of `scratch`, and then reads into them. One of the lengths may be 0. */
  exchangeInPlace(requestLength: number, replyLength: number): undefined | BusError;
}

/** A target's I2C controller, shared by all devices on its two wires. */
export interface I2cBus {
  /** Returns the device at a 7-bit address, with no bus traffic. The first call for an address allocates. */
  device(address: number): I2cDevice;
  /** Returns `undefined` if a device acknowledges `address`, else an error of kind `NoAcknowledge` or a bus fault. */
  probe(address: number): undefined | BusError;
  /** Frees the bus, its devices and its pins. Safe to call twice. */
  close(): void;
}
