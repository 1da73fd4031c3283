import { checkRange, copyBytes } from "#kernels";
import { Crc, CRC8_SMBUS } from "../codec/crc.js";
import type { BusError } from "../hal/bus-error.js";
import type { Clock } from "../hal/clock.js";
import type { I2cDevice, RegisterShortcuts } from "../hal/i2c.js";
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
  /** The order of a value's bytes, unless a call names another. `"big"` by default; SMBus words are `"little"`. */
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
  // XS searches an object's fields in order, so those of the fast paths come first.
  /** The target's shortcuts, if it has them and addresses are one byte, with no flag or PEC. */
  private readonly shortcuts: RegisterShortcuts | undefined;
  private readonly littleEndian: boolean;
  private readonly device: I2cDevice;
  /** The address, then any data to write. */
  private readonly outgoing: Uint8Array;
  /** The most bytes that `readBytes` and `writeBytes` take. A burst is never split: that would tear its values. */
  readonly maxBurst: number;
  private readonly incoming: Uint8Array;
  private readonly addressLength: number;
  private readonly autoIncrement: number;
  private readonly pec: Crc | undefined;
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

    this.shortcuts = overhead === 1 && !autoIncrement ? device.shortcuts : undefined;
    this.littleEndian = isLittleEndian(options.byteOrder ?? "big");
    this.maxBurst = maxBurst;
    this.device = device;
    this.outgoing = new Uint8Array(maxBurst + overhead);
    this.incoming = new Uint8Array(options.pec ? maxBurst + 1 : 4);
    this.addressLength = addressWidth / 8;
    this.autoIncrement = autoIncrement;
    this.pec = options.pec ? new Crc(CRC8_SMBUS) : undefined;
    this.headers = new Uint8Array([device.address << 1, (device.address << 1) | 1]);
  }

  readUint8(register: number): number | BusError {
    return this.readValue(register, 8, false);
  }

  readInt8(register: number): number | BusError {
    return this.readValue(register, 8, true);
  }

  readUint16(register: number, byteOrder?: ByteOrder): number | BusError {
    const shortcuts = this.shortcuts;
    if (shortcuts && byteOrder === undefined && (register & 0xff) === register)
      return shortcuts.readWord(register, this.littleEndian);
    return this.readValue(register, 16, false, byteOrder);
  }

  readInt16(register: number, byteOrder?: ByteOrder): number | BusError {
    const value = this.readUint16(register, byteOrder);
    return typeof value === "number" ? (value << 16) >> 16 : value;
  }

  readUint24(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 24, false, byteOrder);
  }

  readInt24(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 24, true, byteOrder);
  }

  readUint32(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 32, false, byteOrder);
  }

  readInt32(register: number, byteOrder?: ByteOrder): number | BusError {
    return this.readValue(register, 32, true, byteOrder);
  }

  writeUint8(register: number, value: number): undefined | BusError {
    return this.writeValue(register, 8, false, value);
  }

  writeInt8(register: number, value: number): undefined | BusError {
    return this.writeValue(register, 8, true, value);
  }

  writeUint16(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 16, false, value, byteOrder);
  }

  writeInt16(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 16, true, value, byteOrder);
  }

  writeUint24(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 24, false, value, byteOrder);
  }

  writeInt24(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 24, true, value, byteOrder);
  }

  writeUint32(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 32, false, value, byteOrder);
  }

  writeInt32(register: number, value: number, byteOrder?: ByteOrder): undefined | BusError {
    return this.writeValue(register, 32, true, value, byteOrder);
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
    const outgoing = this.outgoing;
    const addressLength = this.putAddress(register, length);
    const pec = this.pec;
    if (!pec) return this.device.writeRead(outgoing, addressLength, buf, offset, length);

    const reply = this.incoming;
    const error = this.device.writeRead(outgoing, addressLength, reply, 0, length + 1);
    if (error) return error;
    pec.reset().update(this.headers, 0, 1).update(outgoing, 0, addressLength).update(this.headers, 1, 1);
    if (pec.update(reply, 0, length).value !== reply[length]) return PecMismatch;
    copyBytes(buf, offset, reply, 0, length);
    return undefined;
  }

  /** Writes the range, of 0 to `maxBurst` bytes, in one transaction. With none, it sends a bare command. */
  writeBytes(
    register: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): undefined | BusError {
    const shortcuts = this.shortcuts;
    if (shortcuts && (register & 0xff) === register && length <= this.maxBurst)
      return shortcuts.writeBlock(register, buf, offset, length);
    return this.writeBurst(register, buf, offset, length);
  }

  private writeBurst(
    register: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    const outgoing = this.outgoing;
    checkInteger("a burst's length", length, 0, this.maxBurst);
    const addressLength = this.putAddress(register, length);
    copyBytes(outgoing, addressLength, buf, offset, length);
    let end = addressLength + length;
    if (this.pec) {
      outgoing[end] = this.pec.reset().update(this.headers, 0, 1).update(outgoing, 0, end).value;
      end++;
    }
    return this.device.write(outgoing, 0, end);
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
    const value = this.readValue(layout.address, layout.registerWidth, false, layout.byteOrder);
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
    checkInteger("register", register, 0, size === 1 ? 0xff : 0xffff);
    if (length > 1) register |= this.autoIncrement;
    this.outgoing[0] = register >> 8;
    this.outgoing[size - 1] = register & 0xff;
    return size;
  }

  private readValue(
    register: number,
    width: number,
    signed: boolean,
    byteOrder?: ByteOrder,
  ): number | BusError {
    const little = byteOrder === undefined ? this.littleEndian : isLittleEndian(byteOrder);
    const bytes = this.incoming;
    const length = width >> 3;
    const error = this.readBytes(register, bytes, 0, length);
    if (error) return error;
    let value = 0;
    for (let i = 0; i < length; i++) value = (value << 8) | bytes[little ? length - 1 - i : i];
    return signed ? (value << (32 - width)) >> (32 - width) : value >>> 0;
  }

  private writeValue(
    register: number,
    width: number,
    signed: boolean,
    value: number,
    byteOrder?: ByteOrder,
  ): undefined | BusError {
    const little = byteOrder === undefined ? this.littleEndian : isLittleEndian(byteOrder);
    const max = -1 >>> (32 - width + (signed ? 1 : 0));
    checkInteger("value", value, signed ? -max - 1 : 0, max);
    const bytes = this.incoming;
    const length = width >> 3;
    for (let i = 0; i < length; i++) bytes[little ? i : length - 1 - i] = (value >> (8 * i)) & 0xff;
    return this.writeBytes(register, bytes, 0, length);
  }

  private modify(
    register: number,
    width: number,
    keptBits: number,
    bits: number,
    byteOrder: ByteOrder | undefined,
  ): undefined | BusError {
    const old = keptBits ? this.readValue(register, width, false, byteOrder) : 0;
    if (typeof old !== "number") return old;
    return this.writeValue(register, width, false, ((old & keptBits) | bits) >>> 0, byteOrder);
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
    const deadline = clock.now() + timeoutMs;
    for (;;) {
      // Taken before the read, so that the last read comes after the deadline.
      const left = deadline - clock.now();
      const value = this.readValue(register, width, false, byteOrder);
      if (typeof value !== "number") return value;
      if (!((value & mask) ^ bits)) return undefined;
      if (left <= 0) return RegisterTimedOut;
      clock.delay(POLL_INTERVAL_MS);
    }
  }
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
