import { checkRange, copyBytes } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { Level } from "../../src/hal/pin.js";
import type { SpiBus } from "../../src/hal/spi.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import type { SimClock } from "./clock.js";
import { SimPin } from "./pin.js";

/** A simulated part on an SPI bus. */
export interface SimSpiChip {
  /** Chip select went low. */
  select(): void;
  /** Takes the range as bytes clocked in, and replaces them with the bytes clocked out. */
  exchange(buf: Uint8Array, offset: number, length: number): void;
  /** Chip select went high. */
  deselect(): void;
}

/** How to set up a `SimSpiBus`. */
export interface SimSpiBusOptions {
  /** The clock rate. 10 MHz by default. */
  readonly hz?: number;
  /** What is read while no chip is selected. 0xFF by default. */
  readonly idleByte?: number;
}

/** An SPI bus whose transfers take virtual time. */
export class SimSpiBus implements SpiBus {
  /** How many bytes have been clocked. */
  clockedBytes: number = 0;
  private readonly clock: SimClock;
  private readonly msPerByte: number;
  private readonly idleByte: number;
  /** Keeps `write` from changing its caller's bytes. */
  private readonly scratch: Uint8Array = new Uint8Array(256);
  private selected: SimSpiChip | undefined = undefined;
  private closed: boolean = false;

  constructor(clock: SimClock, options: SimSpiBusOptions = {}) {
    const hz = options.hz ?? 10000000;
    checkInteger("hz", hz, 1, MAX_SIZE);
    this.clock = clock;
    this.msPerByte = 8000 / hz;
    this.idleByte = options.idleByte ?? 0xff;
  }

  /** Wires a chip to the bus, and returns its select pin. Selecting two chips at once throws. @allocates */
  attach(chip: SimSpiChip): SimPin {
    const select = new SimPin(1);
    select.onChange = (level: Level): void => {
      if (!level && this.selected) throw new Error("two SPI chips are selected at once");
      this.selected = level ? undefined : chip;
      if (level) chip.deselect();
      else chip.select();
    };
    return select;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    checkRange(buf, offset, length);
    let error: undefined | BusError;
    for (let sent = 0; sent < length && !error; sent += this.scratch.length) {
      const count = Math.min(length - sent, this.scratch.length);
      copyBytes(this.scratch, 0, buf, offset + sent, count);
      error = this.transfer(this.scratch, 0, count);
    }
    return error;
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    checkRange(buf, offset, length);
    buf.fill(0xff, offset, offset + length);
    return this.transfer(buf, offset, length);
  }

  transfer(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    checkRange(buf, offset, length);
    if (this.closed) return BusClosed;
    this.clockedBytes += length;
    this.clock.delay(length * this.msPerByte);
    if (this.selected) this.selected.exchange(buf, offset, length);
    else buf.fill(this.idleByte, offset, offset + length);
    return undefined;
  }

  close(): void {
    this.closed = true;
  }
}
