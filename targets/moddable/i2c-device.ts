import { checkRange, copyBytes } from "#kernels";
import type I2C from "embedded:io/i2c";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { I2cDevice } from "../../src/hal/i2c.js";
import { NoAcknowledge } from "../../src/io/device-errors.js";
import type { Closable } from "./host.js";

/** The host's object for one address. The typings lack `writeRead`, the only way to a repeated start. */
export interface HostI2c extends I2C, Closable {
  writeRead(command: Uint8Array, buf: Uint8Array): void;
}

/**
 * One address on a `ModdableI2cBus`.
 *
 * The host takes whole buffers, and a transaction cannot be split, so a range goes through the bus's scratch
 * view of its exact length. The host throws without giving a cause, and a missing acknowledge is the likeliest.
 */
export class ModdableI2cDevice implements I2cDevice {
  /** Undefined once the bus is closed. */
  host: HostI2c | undefined;
  /** `views[n]` has `n` bytes, for each length that is allowed. They share their storage. */
  private readonly views: readonly (Uint8Array | undefined)[];
  readonly maxTransfer: number;
  readonly address: number;

  constructor(host: HostI2c | undefined, address: number, views: readonly (Uint8Array | undefined)[]) {
    this.host = host;
    this.views = views;
    this.maxTransfer = views.length - 1;
    this.address = address;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    const whole = this.views[length] ?? this.refuse(length);
    copyBytes(whole, 0, buf, offset, length);
    if (!this.host) return BusClosed;
    try {
      this.host.write(whole);
    } catch {
      return NoAcknowledge;
    }
    return undefined;
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    const whole = this.views[length] ?? this.refuse(length);
    checkRange(buf, offset, length);
    if (!this.host) return BusClosed;
    try {
      this.host.read(whole);
    } catch {
      return NoAcknowledge;
    }
    copyBytes(buf, offset, whole, 0, length);
    return undefined;
  }

  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    const { host, views } = this;
    let request = views[commandLength] ?? this.refuse(commandLength);
    let whole = views[length] ?? this.refuse(length);
    // Every register read comes this way, so a range that is a whole buffer is spared its copy.
    if (commandLength === command.length) request = command;
    else copyBytes(request, 0, command, 0, commandLength);
    if (length === buf.length && offset === 0) whole = buf;
    else checkRange(buf, offset, length);
    if (!host) return BusClosed;
    try {
      // The command is on the wire before the first byte is stored, so the two may share their storage.
      host.writeRead(request, whole);
    } catch {
      // The host also throws for what is not a buffer, and that is the caller's mistake.
      checkRange(command, 0, commandLength);
      checkRange(buf, offset, length);
      return NoAcknowledge;
    }
    if (whole !== buf) copyBytes(buf, offset, whole, 0, length);
    return undefined;
  }

  private refuse(length: number): never {
    throw new Error(
      `an I2C transfer's length must be from 1 to ${this.maxTransfer} (maxTransfer), not ${length}`,
    );
  }
}
