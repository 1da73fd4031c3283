import { checkRange, copyBytes, i2cDeviceFronts, withFronts } from "#kernels";
import type I2C from "embedded:io/i2c";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { InPlaceI2cDevice } from "../../src/hal/i2c.js";
import { NoAcknowledge } from "../../src/io/errors/device-errors.js";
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
export class ModdableI2cDevice implements InPlaceI2cDevice {
  /** Undefined once the bus is closed. */
  host: HostI2c | undefined;
  /** `views[n]` has `n` bytes, for each length that is allowed. They share their storage. */
  private readonly views: readonly (Uint8Array | undefined)[];
  readonly address: number;
  private readonly failure: BusError;
  readonly scratch: Uint8Array;
  readonly maxTransfer: number;
  /** 1 from a failed transaction until the bus has seen that. */
  hasFailed: number;

  constructor(host: HostI2c | undefined, address: number, views: readonly (Uint8Array | undefined)[]) {
    this.host = host;
    this.views = views;
    this.address = address;
    this.failure = NoAcknowledge;
    this.maxTransfer = views.length - 1;
    this.scratch = this.viewOf(this.maxTransfer);
    this.hasFailed = 0;
  }

  exchangeInPlace(requestLength: number, replyLength: number): undefined | BusError {
    const host = this.host;
    if (!host) return BusClosed;
    const views = this.views as Uint8Array[];
    try {
      if (!replyLength) host.write(views[requestLength]);
      else if (!requestLength) host.read(views[replyLength]);
      // The request is on the wire before the first byte is stored, so the two may share their storage.
      else host.writeRead(views[requestLength], views[replyLength]);
    } catch {
      this.hasFailed = 1;
      return this.failure;
    }
    return undefined;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    copyBytes(this.viewOf(length), 0, buf, offset, length);
    return this.exchangeInPlace(length, 0);
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.fetch(0, buf, offset, length);
  }

  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    copyBytes(this.viewOf(commandLength), 0, command, 0, commandLength);
    return this.fetch(commandLength, buf, offset, length);
  }

  private fetch(
    requestLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    const reply = this.viewOf(length);
    checkRange(buf, offset, length);
    const error = this.exchangeInPlace(requestLength, length);
    if (!error) copyBytes(buf, offset, reply, 0, length);
    return error;
  }

  private viewOf(length: number): Uint8Array {
    const view = this.views[length];
    if (view) return view;
    throw new Error(
      `an I2C transfer's length must be from 1 to ${this.maxTransfer} (maxTransfer), not ${length}`,
    );
  }
}

useAsMethods(ModdableI2cDevice.prototype, withFronts(ModdableI2cDevice.prototype, i2cDeviceFronts));
