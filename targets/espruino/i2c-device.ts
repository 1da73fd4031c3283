import { checkRange } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed, BusStuck } from "../../src/hal/errors.js";
import type { I2cDevice } from "../../src/hal/i2c.js";
import { checkInteger } from "../../src/io/check.js";
import { NoAcknowledge, TimedOut } from "../../src/io/errors/device-errors.js";
import { viewOf } from "../../kernels/espruino/view.js";

/** An nRF52 takes a transfer's length as one byte. */
export const MAX_TRANSFER = 255;

/** The ports tell causes apart only in their messages. */
function errorFor(exception: unknown): BusError {
  const message = String((exception as Error).message);
  // The ESP32's words, the nRF52's codes, and the STM32's wait for its address to be acknowledged.
  if (/ACK|Error 3328[12]|Timeout on I2C .* Mode/.test(message)) return NoAcknowledge;
  if (/Arbitration/.test(message)) return BusStuck;
  return /[Tt]imeout/.test(message) ? TimedOut : BusFailed;
}

/** The controller that a bus shares with its devices: `undefined` once the bus is closed. */
export interface I2cController {
  i2c: I2C | undefined;
  /** `MAX_TRANSFER` bytes, which each device lends. */
  readonly scratch: Uint8Array;
}

/** One address on an `EspruinoI2cBus`. */
export class EspruinoI2cDevice implements I2cDevice {
  readonly address: number;
  readonly maxTransfer: number = MAX_TRANSFER;
  /** @internal */
  readonly scratch: Uint8Array;
  private readonly controller: I2cController;

  constructor(controller: I2cController, address: number) {
    this.controller = controller;
    this.address = address;
    this.scratch = controller.scratch;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    checkInteger("length", length, 1, MAX_TRANSFER);
    return this.transact(viewOf(buf, offset, length), buf, 0, 0);
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    checkInteger("length", length, 1, MAX_TRANSFER);
    checkRange(buf, offset, length);
    return this.transact(undefined, buf, offset, length);
  }

  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    checkInteger("commandLength", commandLength, 1, MAX_TRANSFER);
    checkInteger("length", length, 1, MAX_TRANSFER);
    checkRange(buf, offset, length);
    return this.transact(viewOf(command, 0, commandLength), buf, offset, length);
  }

  /** `Registers` has checked the lengths, and that is most of a call's time here. @internal */
  exchangeInPlace(requestLength: number, replyLength: number): undefined | BusError {
    return this.transact(
      requestLength ? this.scratch.subarray(0, requestLength) : undefined,
      this.scratch,
      0,
      replyLength,
    );
  }

  private transact(
    outgoing: Uint8Array | undefined,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    const i2c = this.controller.i2c;
    if (!i2c) return BusClosed;
    try {
      if (outgoing) i2c.writeTo({ address: this.address, stop: !length }, outgoing);
      if (length) buf.set(i2c.readFrom(this.address, length), offset);
    } catch (exception) {
      if (length && /Transmit Mode/.test((exception as Error).message)) this.sendStop(i2c);
      return errorFor(exception);
    }
    return undefined;
  }

  /** An STM32 keeps the bus after a failed write that had no stop. A read ends in one, even as it fails. */
  private sendStop(i2c: I2C): void {
    try {
      i2c.readFrom(this.address, 1);
    } catch {
      // The write's error speaks for both.
    }
  }
}
