// 24Cxx serial EEPROMs. docs/i2c.md names the sources that sizes and pages were checked against.
import { checkRange, copyBytes, equalBytes } from "#kernels";
import type { BusError } from "../hal/bus-error.js";
import type { Clock } from "../hal/clock.js";
import type { I2cBus, I2cDevice } from "../hal/i2c.js";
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
  /** The capacity in bytes. */
  readonly size: number;
  /** No write crosses a multiple of this. */
  readonly pageSize: number;
  private readonly clock: Clock;
  private readonly timeoutMs: number;
  private readonly addressLength: number;
  /** How much the address bytes can reach. Each further block of this size has the next I2C address. */
  private readonly blockSize: number;
  private readonly blocks: I2cDevice[] = [];
  /** The address, then the data of the last write. */
  private readonly outgoing: Uint8Array;
  private readonly readBack: Uint8Array | undefined;
  private position: number = 0;
  /** The block whose write cycle has not been seen to end. */
  private writing: I2cDevice | undefined = undefined;
  private writtenLength: number = 0;
  private deadline: number = 0;

  /** Construction causes no bus traffic. */
  constructor(bus: I2cBus, clock: Clock, options: Eeprom24CxxOptions) {
    const size = options.size;
    if (SIZES.indexOf(size) < 0)
      throw new Error("size must be in bytes, a power of two from 128 to 262144, not " + size);
    const pageSize = options.pageSize ?? PAGE_SIZES[SIZES.indexOf(size)];
    checkInteger("pageSize", pageSize, 1, Math.min(size, 256));
    if (pageSize & (pageSize - 1)) throw new Error("pageSize must be a power of two, not " + pageSize);
    this.timeoutMs = options.timeoutMs ?? 25;
    checkInteger("timeoutMs", this.timeoutMs, 1, MAX_SIZE);
    this.size = size;
    this.pageSize = pageSize;
    this.clock = clock;
    this.addressLength = size > LARGEST_WITH_ONE_ADDRESS_BYTE ? 2 : 1;
    this.blockSize = Math.min(size, 1 << (8 * this.addressLength));
    this.outgoing = new Uint8Array(this.addressLength + pageSize);
    this.readBack = options.verify === false ? undefined : new Uint8Array(pageSize);

    const address = options.address ?? 0x50;
    const blockCount = size / this.blockSize;
    checkInteger("address", address, 0, 0x7f);
    if (address % blockCount)
      throw new Error("address must be a multiple of " + blockCount + " for this size");
    for (let i = 0; i < blockCount; i++) this.blocks.push(bus.device(address + i));
  }

  /** Reads what one transaction can carry. It gives 0 at the end of the chip. */
  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | EepromError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const busy = this.flush();
    if (busy) return busy;
    if (this.position >= this.size) return 0;
    const device = this.select();
    const count = Math.min(length, this.blockSize - (this.position % this.blockSize), device.maxTransfer);
    const error = device.writeRead(this.outgoing, this.addressLength, buf, offset, count);
    if (error) return error;
    this.position += count;
    return count;
  }

  /** Writes up to the end of the current page. It gives `WriteZero` at the end of the chip. */
  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | EepromError {
    checkRange(buf, offset, length);
    if (!length) return 0;
    const busy = this.flush();
    if (busy) return busy;
    if (this.position >= this.size) return WriteZero;
    const device = this.select();
    const inPage = this.pageSize - (this.position % this.pageSize);
    const count = Math.min(length, inPage, device.maxTransfer - this.addressLength);
    copyBytes(this.outgoing, this.addressLength, buf, offset, count);
    const error = device.write(this.outgoing, 0, this.addressLength + count);
    if (error) return error;
    this.writing = device;
    this.writtenLength = count;
    this.deadline = this.clock.now() + this.timeoutMs;
    this.position += count;
    return count;
  }

  /** Succeeds once the last write is stored. */
  flush(): undefined | EepromError {
    const device = this.writing;
    if (!device) return undefined;
    const late = this.clock.now() >= this.deadline;
    const readBack = this.readBack;
    // The chip acknowledges nothing during a write cycle. Some platforms cannot say why a transfer failed, so
    // every failure counts as that until the deadline.
    const error = readBack
      ? device.writeRead(this.outgoing, this.addressLength, readBack, 0, this.writtenLength)
      : device.write(this.outgoing, 0, this.addressLength);
    if (error && !late) return WouldBlock;
    this.writing = undefined;
    if (error) return error.kind === "NoAcknowledge" ? EepromTimedOut : error;
    const stored =
      !readBack || equalBytes(readBack, 0, this.outgoing, this.addressLength, this.writtenLength);
    return stored ? undefined : EepromNotWritten;
  }

  seek(offset: number, whence: SeekFrom = "start"): number | InvalidInput {
    const target = seekTarget(offset, whence, this.position, this.size);
    if (typeof target === "number") this.position = target;
    return target;
  }

  /** Puts the position's address bytes in `outgoing`, and returns the device that holds it. */
  private select(): I2cDevice {
    this.outgoing[0] = (this.position >> 8) & 0xff;
    this.outgoing[this.addressLength - 1] = this.position & 0xff;
    return this.blocks[Math.floor(this.position / this.blockSize)];
  }
}
