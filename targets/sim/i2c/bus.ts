import { checkRange } from "#kernels";
import type { BusError } from "../../../src/hal/bus-error.js";
import { BusClosed, BusStuck } from "../../../src/hal/errors.js";
import type { I2cBus, I2cDevice } from "../../../src/hal/i2c.js";
import { checkInteger, MAX_SIZE } from "../../../src/io/check.js";
import { NoAcknowledge, TimedOut } from "../../../src/io/errors/device-errors.js";
import type { SimClock } from "../clock.js";

/** Eight data bits and an acknowledge. */
const BITS_PER_BYTE = 9;

/** A simulated part on an I2C bus. */
export interface SimI2cChip {
  /** How long it holds the clock low in each transaction. */
  readonly stretchMs?: number;
  /** A start or repeated start named one of its addresses. Returns whether it acknowledges. */
  start(address: number): boolean;
  /** Takes the range. Returns whether it acknowledged every byte. */
  write(buf: Uint8Array, offset: number, length: number): boolean;
  /** Fills the range. */
  read(buf: Uint8Array, offset: number, length: number): void;
  /** The transaction ended. */
  stop(): void;
}

/** How to set up a `SimI2cBus`. */
export interface SimI2cBusOptions {
  /** The clock rate. 100 kHz by default. */
  readonly hz?: number;
  /** The most bytes that one transaction moves each way. 256 by default. */
  readonly maxTransfer?: number;
  /** How long a part may stretch the clock. 25 ms by default. */
  readonly timeoutMs?: number;
}

class SimI2cDevice implements I2cDevice {
  readonly address: number;
  readonly maxTransfer: number;
  private readonly bus: SimI2cBus;

  constructor(bus: SimI2cBus, address: number, maxTransfer: number) {
    this.address = address;
    this.maxTransfer = maxTransfer;
    this.bus = bus;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    this.check(buf, offset, length);
    return this.bus.transact(this.address, buf, offset, length);
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    this.check(buf, offset, length);
    return this.bus.transact(this.address, undefined, 0, 0, buf, offset, length);
  }

  writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | BusError {
    this.check(command, 0, commandLength);
    this.check(buf, offset, length);
    return this.bus.transact(this.address, command, 0, commandLength, buf, offset, length);
  }

  private check(buf: Uint8Array, offset: number, length: number): void {
    checkRange(buf, offset, length);
    checkInteger("an I2C transfer's length", length, 1, this.maxTransfer);
  }
}

/** An I2C bus whose transactions take virtual time, and which can be made to fail in each way that a real one does. */
export class SimI2cBus implements I2cBus {
  /** Set it to hold the data line low: every transaction then gives `BusStuck`. */
  stuck: boolean = false;
  /** How many transactions have begun. One with a repeated start counts once. */
  transactions: number = 0;
  private readonly clock: SimClock;
  private readonly msPerByte: number;
  private readonly maxTransfer: number;
  private readonly timeoutMs: number;
  /** A chip's address has the same index in `addresses`. */
  private readonly chips: SimI2cChip[] = [];
  private readonly addresses: number[] = [];
  private readonly devices: I2cDevice[] = [];
  private closed: boolean = false;

  constructor(clock: SimClock, options: SimI2cBusOptions = {}) {
    const hz = options.hz ?? 100000;
    this.maxTransfer = options.maxTransfer ?? 256;
    this.timeoutMs = options.timeoutMs ?? 25;
    checkInteger("hz", hz, 1, MAX_SIZE);
    checkInteger("maxTransfer", this.maxTransfer, 1, MAX_SIZE);
    checkInteger("timeoutMs", this.timeoutMs, 0, MAX_SIZE);
    this.clock = clock;
    this.msPerByte = (1000 * BITS_PER_BYTE) / hz;
  }

  /** Wires a chip to the bus at `address`, which must be free. A chip may have several. @allocates */
  attach(address: number, chip: SimI2cChip): void {
    checkInteger("address", address, 0, 0x7f);
    if (this.addresses.indexOf(address) >= 0) throw new Error("I2C address " + address + " is taken");
    this.addresses.push(address);
    this.chips.push(chip);
  }

  /** Unplugs the chip at `address`, if there is one. @allocates */
  detach(address: number): void {
    const index = this.addresses.indexOf(address);
    if (index < 0) return;
    this.addresses.splice(index, 1);
    this.chips.splice(index, 1);
  }

  /** @allocates */
  device(address: number): I2cDevice {
    checkInteger("address", address, 0, 0x7f);
    for (let i = 0; i < this.devices.length; i++)
      if (this.devices[i].address === address) return this.devices[i];
    const device = new SimI2cDevice(this, address, this.maxTransfer);
    this.devices.push(device);
    return device;
  }

  probe(address: number): undefined | BusError {
    checkInteger("address", address, 0, 0x7f);
    return this.transact(address, undefined, 0, 0);
  }

  close(): void {
    this.closed = true;
  }

  /** One transaction, from start to stop: a write, a read, both or neither. @internal */
  transact(
    address: number,
    source: Uint8Array | undefined,
    sourceOffset: number,
    sourceLength: number,
    target?: Uint8Array,
    targetOffset: number = 0,
    targetLength: number = 0,
  ): undefined | BusError {
    if (this.closed) return BusClosed;
    this.transactions++;
    this.clock.delay(this.msPerByte);
    if (this.stuck) return BusStuck;
    const index = this.addresses.indexOf(address);
    if (index < 0 || !this.chips[index].start(address)) return NoAcknowledge;
    const chip = this.chips[index];
    try {
      const stretchMs = chip.stretchMs ?? 0;
      this.clock.delay(Math.min(stretchMs, this.timeoutMs));
      if (stretchMs > this.timeoutMs) return TimedOut;
      if (source) {
        this.clock.delay((sourceLength + (target ? 1 : 0)) * this.msPerByte);
        if (!chip.write(source, sourceOffset, sourceLength)) return NoAcknowledge;
        if (target && !chip.start(address)) return NoAcknowledge;
      }
      if (target) {
        this.clock.delay(targetLength * this.msPerByte);
        chip.read(target, targetOffset, targetLength);
      }
      return undefined;
    } finally {
      chip.stop();
    }
  }
}
