import { checkRange, copyBytes } from "#kernels";
import type I2C from "embedded:io/i2c";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { I2cDevice, RegisterShortcuts } from "../../src/hal/i2c.js";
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
export class ModdableI2cDevice implements I2cDevice, RegisterShortcuts {
  /** Undefined once the bus is closed. */
  host: HostI2c | undefined;
  /** `views[n]` has `n` bytes, for each length that is allowed. They share their storage. */
  private readonly views: readonly (Uint8Array | undefined)[];
  private readonly byte: Uint8Array;
  private readonly word: Uint8Array;
  private readonly wordView: DataView;
  readonly maxTransfer: number;
  readonly address: number;

  constructor(host: HostI2c | undefined, address: number, views: readonly (Uint8Array | undefined)[]) {
    this.host = host;
    this.views = views;
    this.byte = views[1] ?? this.refuse(1);
    this.word = new Uint8Array(2);
    this.wordView = new DataView(this.word.buffer);
    this.maxTransfer = views.length - 1;
    this.address = address;
  }

  /** @internal */
  get shortcuts(): RegisterShortcuts {
    return this;
  }

  /** @internal */
  readWord(register: number, littleEndian: boolean): number | BusError {
    const host = this.host;
    if (!host) return BusClosed;
    this.byte[0] = register;
    try {
      host.writeRead(this.byte, this.word);
    } catch {
      return NoAcknowledge;
    }
    return this.wordView.getUint16(0, littleEndian);
  }

  /** @internal */
  writeBlock(register: number, buf: Uint8Array, offset: number, length: number): undefined | BusError {
    const whole = this.views[length + 1] ?? this.refuse(length + 1);
    copyBytes(whole, 1, buf, offset, length);
    whole[0] = register;
    const host = this.host;
    if (!host) return BusClosed;
    try {
      host.write(whole);
    } catch {
      return NoAcknowledge;
    }
    return undefined;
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
    const request = this.views[commandLength] ?? this.refuse(commandLength);
    const whole = this.views[length] ?? this.refuse(length);
    copyBytes(request, 0, command, 0, commandLength);
    checkRange(buf, offset, length);
    if (!this.host) return BusClosed;
    try {
      // The command is on the wire before the first byte is stored, so the two may share their storage.
      this.host.writeRead(request, whole);
    } catch {
      return NoAcknowledge;
    }
    copyBytes(buf, offset, whole, 0, length);
    return undefined;
  }

  private refuse(length: number): never {
    throw new Error(
      `an I2C transfer's length must be from 1 to ${this.maxTransfer} (maxTransfer), not ${length}`,
    );
  }
}
