// 24Cxx serial EEPROMs. docs/i2c.md names the sources that sizes and pages were checked against.
import { checkRange, copyBytes, eepromFronts, equalBytes, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../hal/bus-error.js";
import type { Clock } from "../hal/clock.js";
import type { I2cBus, I2cDevice, InPlaceI2cDevice } from "../hal/i2c.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { constant, defineError, type IoError } from "../io/errors/error.js";
import { type Seek, type SeekFrom, seekTarget } from "../io/traits/seek.js";
import { type InvalidInput, WouldBlock, WriteZero } from "../io/errors/stream-errors.js";
import type { Read, Write } from "../io/traits/traits.js";

/** The chip did not come back from a write. */
export const EepromTimedOut: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "the EEPROM did not finish a write in time: check its power and wiring",
);

/** A page read back differently from how it was written. */
export const EepromNotWritten: IoError<"PermissionDenied"> = defineError(
  "PermissionDenied",
  "the EEPROM did not store a write: check its write-protect pin, and the size and pageSize options",
);

/** What an `Eeprom24Cxx` can return: `WouldBlock` during a write cycle, or a failure of the bus or chip. */
export type EepromError = WouldBlock | BusError;

/** How to set up an `Eeprom24Cxx`. */
export interface Eeprom24CxxOptions {
  /** The capacity in bytes, a power of two from 128 (24C01) to 262144 (24CM02). A 24C256 has 32768. */
  readonly size: number;
  /** A power of two up to 256. By default the one that is usual for the size. Too small is safe, but slower. */
  readonly pageSize?: number;
  /** The chip's lowest address. 0x50 by default. */
  readonly address?: number;
  /** How long a write cycle may take. 25 ms by default; most chips need 5 or 10. */
  readonly timeoutMs?: number;
  /** Whether each page is read back. On by default, because most write-protected chips acknowledge every byte. */
  readonly verify?: boolean;
}

const SIZES = constant([128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536, 131072, 262144]);
const PAGE_SIZES = constant([8, 8, 16, 16, 16, 32, 32, 64, 64, 128, 256, 256]);
/** Larger chips take two address bytes. */
const LARGEST_WITH_ONE_ADDRESS_BYTE = 2048;

/**
 * A 24Cxx EEPROM as a stream. A `write` sends at most one page and returns; until the chip acknowledges again, every
 * call gives `WouldBlock`. That page's failure is returned once, by the next call, so end with `flush`.
 */
export class Eeprom24Cxx implements Read<EepromError>, Write<EepromError>, Seek<never> {
  // XS searches an object's fields in order, so those that the kernels use come first.
  private position: number = 0;
  /** The block whose write cycle has not been seen to end. */
  private writing: I2cDevice | undefined = undefined;
  /** `blocks`, if they lend their buffer. @internal */
  inPlace: I2cDevice[] | undefined = undefined;
  private readonly addressLength: number;
  /** The capacity in bytes. */
  readonly size: number;
  private readonly maxTransfer: number;
  /** No write crosses a multiple of this. */
  readonly pageSize: number;
  /** Each holds as much as the address bytes can reach, and has the next I2C address. */
  private readonly blocks: I2cDevice[];
  /** The address, then the data of the last write. */
  private readonly outgoing: Uint8Array;
  private readonly readBack: Uint8Array | undefined;
  private writtenLength: number;
  private deadline: number;
  private readonly clock: Clock;
  private readonly timeoutMs: number;
  private readonly notWritten: BusError;

  /** Construction causes no bus traffic. */
  constructor(bus: I2cBus, clock: Clock, options: Eeprom24CxxOptions) {
    const size = options.size;
    if (SIZES.indexOf(size) < 0)
      throw new Error("size must be in bytes, a power of two from 128 to 262144, not " + size);
    const pageSize = options.pageSize ?? PAGE_SIZES[SIZES.indexOf(size)];
    checkInteger("pageSize", pageSize, 1, Math.min(size, 256));
    if (pageSize & (pageSize - 1)) throw new Error("pageSize must be a power of two, not " + pageSize);
    const timeoutMs = options.timeoutMs ?? 25;
    checkInteger("timeoutMs", timeoutMs, 1, MAX_SIZE);
    const addressLength = size > LARGEST_WITH_ONE_ADDRESS_BYTE ? 2 : 1;
    const address = options.address ?? 0x50;
    const blockCount = size >> (8 * addressLength) || 1;
    checkInteger("address", address, 0, 0x7f);
    if (address % blockCount)
      throw new Error("address must be a multiple of " + blockCount + " for this size");
    const blocks: I2cDevice[] = [];
    for (let i = 0; i < blockCount; i++) blocks.push(bus.device(address + i));

    if ((blocks[0] as Partial<InPlaceI2cDevice>).exchangeInPlace) this.inPlace = blocks;
    this.addressLength = addressLength;
    this.size = size;
    this.maxTransfer = blocks[0].maxTransfer;
    this.pageSize = pageSize;
    this.blocks = blocks;
    this.outgoing = new Uint8Array(addressLength + pageSize);
    this.readBack = options.verify === false ? undefined : new Uint8Array(pageSize);
    this.deadline = this.writtenLength = 0;
    this.clock = clock;
    this.timeoutMs = timeoutMs;
    this.notWritten = EepromNotWritten;
  }

  /** Reads what one transaction can carry. It gives 0 at the end of the chip. */
  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | EepromError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const busy = this.writing && this.flush();
    if (busy) return busy;
    const position = this.position;
    if (position >= this.size) return 0;
    const blockEnd = (position | ((1 << (8 * this.addressLength)) - 1)) + 1;
    const count = Math.min(length, this.size - position, blockEnd - position, this.maxTransfer);
    const error = this.select().writeRead(this.outgoing, this.addressLength, buf, offset, count);
    if (error) return error;
    this.position += count;
    return count;
  }

  /** Writes up to the end of the current page. It gives `WriteZero` at the end of the chip. */
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | EepromError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const busy = this.writing && this.flush();
    if (busy) return busy;
    const position = this.position;
    if (position >= this.size) return WriteZero;
    const device = this.select();
    const addressLength = this.addressLength;
    const count = Math.min(
      length,
      this.pageSize - (position % this.pageSize),
      this.maxTransfer - addressLength,
    );
    copyBytes(this.outgoing, addressLength, buf, offset, count);
    const error = device.write(this.outgoing, 0, addressLength + count);
    if (error) return error;
    this.beginCycle(device, count);
    this.position = position + count;
    return count;
  }

  /** Succeeds once the last write is stored. */
  flush(): undefined | EepromError {
    const device = this.writing;
    if (!device) return undefined;
    return this.probe(device) ? this.checkDeadline(device) : this.endCycle();
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const target = seekTarget(offset, whence, this.position, this.size);
    if (typeof target === "number") this.position = target;
    return target;
  }

  private beginCycle(device: I2cDevice, length: number): void {
    this.writing = device;
    this.writtenLength = length;
    this.deadline = this.clock.now() + this.timeoutMs;
  }

  /** Fails during a write cycle, in which the chip acknowledges nothing. */
  private probe(device: I2cDevice): undefined | BusError {
    return this.readBack
      ? device.writeRead(this.outgoing, this.addressLength, this.readBack, 0, this.writtenLength)
      : device.write(this.outgoing, 0, this.addressLength);
  }

  /** Some platforms cannot say why a probe failed, so every failure counts as a write cycle until the deadline. */
  private checkDeadline(device: I2cDevice): undefined | EepromError {
    if (this.clock.now() < this.deadline) return WouldBlock;
    // Only a probe that began after the deadline decides.
    const error = this.probe(device);
    if (!error) return this.endCycle();
    this.writing = undefined;
    return error.kind === "NoAcknowledge" ? EepromTimedOut : error;
  }

  private endCycle(): undefined | BusError {
    this.writing = undefined;
    const readBack = this.readBack;
    const stored =
      !readBack || equalBytes(readBack, 0, this.outgoing, this.addressLength, this.writtenLength);
    return stored ? undefined : this.notWritten;
  }

  /** Puts the position's address bytes in `outgoing`, and returns the device that holds it. */
  private select(): I2cDevice {
    const position = this.position;
    const last = this.addressLength - 1;
    if (last) this.outgoing[0] = (position >> 8) & 0xff;
    this.outgoing[last] = position & 0xff;
    return this.blocks[position >> (last ? 16 : 8)];
  }
}

useAsMethods(Eeprom24Cxx.prototype, withFronts(Eeprom24Cxx.prototype, eepromFronts));
