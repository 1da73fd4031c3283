import { checkRange, copyBytes, registerFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { Crc, CRC8_SMBUS } from "../codec/crc.js";
import type { BusError } from "../hal/bus-error.js";
import type { Clock } from "../hal/clock.js";
import type { I2cDevice, InPlaceI2cDevice } from "../hal/i2c.js";
import { type ByteOrder, isLittleEndian } from "../io/binary/byte-order.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { defineError, type IoError } from "../io/errors/error.js";
import { checkWidth, type Field, type RegisterWidth } from "./register-map.js";

/** The SMBus packet error code of a reply is wrong. */
export const PecMismatch: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the reply's packet error code is wrong: check the wiring, and that the device has PEC turned on",
);

/** The bits that `waitForBits` or `waitFor` waited for did not come. */
export const RegisterTimedOut: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "the register did not reach the expected value in time",
);

const POLL_INTERVAL_MS = 1;

/** How a device lays out its registers. */
export interface RegistersOptions {
  /** The size of a register address in bits. 8 by default. 16-bit addresses are sent high byte first. */
  readonly addressWidth?: 8 | 16;
  /** The order of a value's bytes, unless a call names another. Big-endian by default; SMBus words are little-endian. */
  readonly byteOrder?: ByteOrder;
  /** Bits to set in the address of a transfer of more than one byte, such as 0x80 on ST's sensors. */
  readonly autoIncrement?: number;
  /** Whether every transfer ends with an SMBus packet error code. */
  readonly pec?: boolean;
  /** The longest burst in bytes, 4 or more. By default 64, or what the bus can carry if that is less. */
  readonly maxBurst?: number;
}

/**
 * Typed access to the registers of one I2C device. Reads use a repeated start.
 *
 * An address or value that does not fit throws before anything is sent.
 */
export class Registers {
  // XS searches an object's fields in order, so those that the kernels use come first.
  /** The device, if it lends its buffer. That is then both `outgoing` and `incoming`. */
  private readonly inPlace: InPlaceI2cDevice | undefined;
  private readonly littleEndian: boolean;
  private readonly addressLength: number;
  private readonly autoIncrement: number;
  private readonly pecLength: number;
  /** The most bytes that `readBytes` and `writeBytes` take. A burst is never split: that would tear its values. */
  readonly maxBurst: number;
  /** The address, then any data to write. */
  private readonly outgoing: Uint8Array;
  private readonly incoming: Uint8Array;
  private readonly device: I2cDevice;
  private readonly pec: Crc | undefined;
  private readonly mismatch: BusError;
  /** The address bytes for writing and for reading, which the PEC covers. */
  private readonly headers: Uint8Array;

  constructor(device: I2cDevice, options: RegistersOptions = {}) {
    const addressWidth = options.addressWidth ?? 8;
    if (addressWidth !== 8 && addressWidth !== 16)
      throw new Error("addressWidth must be 8 or 16, not " + addressWidth);
    const autoIncrement = options.autoIncrement ?? 0;
    checkInteger("autoIncrement", autoIncrement, 0, (1 << addressWidth) - 1);
    const overhead = addressWidth / 8 + (options.pec ? 1 : 0);
    const maxBurst = options.maxBurst ?? Math.min(64, device.maxTransfer - overhead);
    checkInteger("maxBurst", maxBurst, 4, device.maxTransfer - overhead);

    const inPlace = (device as Partial<InPlaceI2cDevice>).exchangeInPlace && (device as InPlaceI2cDevice);
    this.inPlace = inPlace;
    this.littleEndian = isLittleEndian(options.byteOrder ?? "big");
    this.addressLength = addressWidth >> 3;
    this.autoIncrement = autoIncrement;
    this.pecLength = options.pec ? 1 : 0;
    this.maxBurst = maxBurst;
    this.outgoing = inPlace ? inPlace.scratch : new Uint8Array(maxBurst + overhead);
    this.incoming = inPlace ? inPlace.scratch : new Uint8Array(options.pec ? maxBurst + 1 : 4);
    this.device = device;
    this.pec = options.pec ? new Crc(CRC8_SMBUS) : undefined;
    this.mismatch = PecMismatch;
    this.headers = new Uint8Array([device.address << 1, (device.address << 1) | 1]);
  }

  readUint8(register: number): number | BusError {
    return this.readValue(register, 1);
  }

  readInt8(register: number): number | BusError {
    return signed(this.readValue(register, 1), 8);
  }

  readUint16(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 2, byteOrder);
  }

  readInt16(register: number, byteOrder?: ByteOrder): number | BusError {
    return signed(this.readValue(register, 2, byteOrder), 16);
  }

  readUint24(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 3, byteOrder);
  }

  readInt24(register: number, byteOrder?: ByteOrder): number | BusError {
    return signed(this.readValue(register, 3, byteOrder), 24);
  }

  readUint32(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 4, byteOrder);
  }

  readInt32(register: number, byteOrder?: ByteOrder): number | BusError {
    return signed(this.readValue(register, 4, byteOrder), 32);
  }

  writeUint8(register: number, value: number): undefined | BusError {
    return this.writeValue(register, 1, false, value);
  }

  writeInt8(register: number, value: number): undefined | BusError {
    return this.writeValue(register, 1, true, value);
  }

  writeUint16(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 2, false, value, byteOrder);
  }

  writeInt16(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 2, true, value, byteOrder);
  }

  writeUint24(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 3, false, value, byteOrder);
  }

  writeInt24(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 3, true, value, byteOrder);
  }

  writeUint32(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 4, false, value, byteOrder);
  }

  writeInt32(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 4, true, value, byteOrder);
  }

  /** Fills the range, of 1 to `maxBurst` bytes, in one transaction. */
  readBytes(
    register: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): undefined | BusError {
    checkRange(buf, offset, length);
    checkInteger("a burst's length", length, 1, this.maxBurst);
    if (!this.inPlace && !this.pec)
      return this.device.writeRead(this.outgoing, this.putAddress(register, length), buf, offset, length);
    const error = this.receive(register, length);
    if (!error) copyBytes(buf, offset, this.incoming, 0, length);
    return error;
  }

  /** Writes the range, of 0 to `maxBurst` bytes, in one transaction. With none, it sends a bare command. */
  writeBytes(
    register: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): undefined | BusError {
    if (!(length >= 0 && length <= this.maxBurst)) checkInteger("a burst's length", length, 0, this.maxBurst);
    copyBytes(this.outgoing, this.addressLength, buf, offset, length);
    return this.send(register, length);
  }

  /** Reads a register, and writes it back with the bits of `mask` taken from `bits`. Bits outside `mask` throw. */
  updateBits(register: number, mask: number, bits: number, width: RegisterWidth = 8): undefined | BusError {
    checkBits(mask, bits, width);
    return this.modify(register, width, ~mask, bits, undefined);
  }

  /**
   * Blocks until the bits of `mask` equal `bits`, reading once a millisecond, and gives `RegisterTimedOut` after
   * `timeoutMs`. No callback runs meanwhile: poll from a timer for a wait of more than a few milliseconds.
   */
  waitForBits(
    register: number,
    mask: number,
    bits: number,
    clock: Clock,
    timeoutMs: number,
    width: RegisterWidth = 8,
  ): undefined | BusError {
    checkBits(mask, bits, width);
    return this.pollUntil(register, width, mask, bits, undefined, clock, timeoutMs);
  }

  /** Reads a register or field of a map. */
  get(field: Field<"read" | "readWrite">): number | BusError {
    const layout = field.layout;
    checkAccess(field, "write");
    const value = this.readValue(layout.address, layout.registerWidth >> 3, layout.byteOrder);
    if (typeof value !== "number") return value;
    const top = value << (32 - layout.shift - layout.width);
    return layout.min < 0 ? top >> (32 - layout.width) : top >>> (32 - layout.width);
  }

  /** Writes a register of a map, or changes one field by read-modify-write. A value that does not fit throws. */
  set(field: Field<"write" | "readWrite">, value: number): undefined | BusError {
    const layout = field.layout;
    checkAccess(field, "read");
    const bits = bitsOf(field, value);
    return this.modify(layout.address, layout.registerWidth, layout.keptBits, bits, layout.byteOrder);
  }

  /** Blocks until a register or field of a map has `value`, as `waitForBits` does. */
  waitFor(
    field: Field<"read" | "readWrite">,
    value: number,
    clock: Clock,
    timeoutMs: number,
  ): undefined | BusError {
    const layout = field.layout;
    checkAccess(field, "write");
    const mask = (-1 >>> (32 - layout.width)) << layout.shift;
    const bits = bitsOf(field, value);
    return this.pollUntil(
      layout.address,
      layout.registerWidth,
      mask,
      bits,
      layout.byteOrder,
      clock,
      timeoutMs,
    );
  }

  /** Puts the address of a transfer of `length` bytes at the start of `outgoing`, and returns its size. */
  private putAddress(register: number, length: number): number {
    const size = this.addressLength;
    const last = size === 1 ? 0xff : 0xffff;
    if ((register & last) !== register) checkInteger("register", register, 0, last);
    if (length > 1) register |= this.autoIncrement;
    if (size > 1) this.outgoing[0] = register >> 8;
    this.outgoing[size - 1] = register & 0xff;
    return size;
  }

  /** Reads `length` bytes into `incoming`. */
  private receive(register: number, length: number): undefined | BusError {
    const addressLength = this.putAddress(register, length);
    const pec = this.pec;
    if (pec)
      pec
        .reset()
        .update(this.headers, 0, 1)
        .update(this.outgoing, 0, addressLength)
        .update(this.headers, 1, 1);
    const error = this.inPlace
      ? this.inPlace.exchangeInPlace(addressLength, length + this.pecLength)
      : this.device.writeRead(this.outgoing, addressLength, this.incoming, 0, length + this.pecLength);
    if (error || !pec) return error;
    return pec.update(this.incoming, 0, length).value === this.incoming[length] ? undefined : this.mismatch;
  }

  /** Writes the `length` bytes that lie in `outgoing`, behind the place of the address. */
  private send(register: number, length: number): undefined | BusError {
    let end = this.putAddress(register, length) + length;
    if (this.pec) {
      this.outgoing[end] = this.pec.reset().update(this.headers, 0, 1).update(this.outgoing, 0, end).value;
      end++;
    }
    return this.inPlace ? this.inPlace.exchangeInPlace(end, 0) : this.device.write(this.outgoing, 0, end);
  }

  /** Reads an unsigned value of `size` bytes. */
  private readValue(register: number, size: number, byteOrder?: ByteOrder): number | BusError {
    const little = byteOrder === undefined ? this.littleEndian : isLittleEndian(byteOrder);
    const error = this.receive(register, size);
    if (error) return error;
    const bytes = this.incoming;
    let value = bytes[0];
    for (let i = 1; i < size; i++) value = little ? value | (bytes[i] << (8 * i)) : (value << 8) | bytes[i];
    return value >>> 0;
  }

  private writeValue(
    register: number,
    size: number,
    isSigned: boolean,
    value: number,
    byteOrder?: ByteOrder,
  ): undefined | BusError {
    const little = byteOrder === undefined ? this.littleEndian : isLittleEndian(byteOrder);
    const max = -1 >>> (32 - 8 * size + (isSigned ? 1 : 0));
    checkInteger("value", value, isSigned ? -max - 1 : 0, max);
    const first = this.addressLength;
    for (let i = 0; i < size; i++)
      this.outgoing[first + (little ? i : size - 1 - i)] = (value >> (8 * i)) & 0xff;
    return this.send(register, size);
  }

  private modify(
    register: number,
    width: number,
    keptBits: number,
    bits: number,
    byteOrder: ByteOrder | undefined,
  ): undefined | BusError {
    const old = keptBits ? this.readValue(register, width >> 3, byteOrder) : 0;
    if (typeof old !== "number") return old;
    return this.writeValue(register, width >> 3, false, ((old & keptBits) | bits) >>> 0, byteOrder);
  }

  private pollUntil(
    register: number,
    width: number,
    mask: number,
    bits: number,
    byteOrder: ByteOrder | undefined,
    clock: Clock,
    timeoutMs: number,
  ): undefined | BusError {
    if (!(timeoutMs >= 0 && timeoutMs <= MAX_SIZE))
      throw new Error("timeoutMs must be from 0 to " + MAX_SIZE + ", not " + timeoutMs);
    const value = this.readValue(register, width >> 3, byteOrder);
    if (typeof value !== "number") return value;
    if (!((value & mask) ^ bits)) return undefined;
    const little = byteOrder === undefined ? this.littleEndian : isLittleEndian(byteOrder);
    return this.keepWaiting(register, width >> 3, little, mask, bits, clock, timeoutMs);
  }

  /** Goes on with a wait whose first read did not match. The last read comes after the deadline. */
  private keepWaiting(
    register: number,
    size: number,
    little: boolean,
    mask: number,
    bits: number,
    clock: Clock,
    timeoutMs: number,
  ): undefined | BusError {
    const deadline = clock.now() + timeoutMs;
    for (let left = timeoutMs; left > 0;) {
      clock.delay(POLL_INTERVAL_MS);
      left = deadline - clock.now();
      const value = this.readValue(register, size, little ? "little" : "big");
      if (typeof value !== "number") return value;
      if (!((value & mask) ^ bits)) return undefined;
    }
    return RegisterTimedOut;
  }
}

useAsMethods(Registers.prototype, withFronts(Registers.prototype, registerFronts));

function signed(value: number | BusError, width: number): number | BusError {
  return typeof value === "number" ? (value << (32 - width)) >> (32 - width) : value;
}

function checkBits(mask: number, bits: number, width: number): void {
  checkWidth(width);
  // `1 << 31` is negative, and a fair way to write a mask.
  const min = width === 32 ? -0x80000000 : 0;
  checkInteger("mask", mask, min, -1 >>> (32 - width));
  checkInteger("bits", bits, min, -1 >>> (32 - width));
  if (bits & ~mask) throw new Error("bits " + bits + " lie outside the mask " + mask);
}

/** The compiler checks this too, but plain JavaScript gets here. */
function checkAccess(field: Field, refused: "read" | "write"): void {
  if (field.layout.access === refused) throw new Error(field.layout.name + " is " + refused + "-only");
}

/** Moves a field's value to its place in the register. */
function bitsOf(field: Field, value: number): number {
  const layout = field.layout;
  checkInteger(layout.name, value, layout.min, layout.max);
  return (value & (-1 >>> (32 - layout.width))) << layout.shift;
}
