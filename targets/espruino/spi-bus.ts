import { checkRange } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { SpiBus } from "../../src/hal/spi.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError } from "../../src/io/errors/error.js";
import { viewOf } from "../../kernels/espruino/view.js";
import { board } from "./board.js";
import { releasePins, setUpWith } from "./pins.js";

/** `SPI.send` puts its reply on the C stack without a check, and then in a new array. */
const CHUNK = 128;

const NoMiso = defineError("Unsupported", "this SPI bus cannot read: give it a miso pin");

/** How to set up an `EspruinoSpiBus`. The names are those of `SPI.setup`. */
export interface EspruinoSpiBusOptions {
  readonly sck: Pin;
  readonly mosi: Pin;
  /** Without it, `read` and `transfer` give an error of kind `Unsupported`. An ESP32's controllers need it. */
  readonly miso?: Pin;
  /** The clock rate in Hz. 1,000,000 by default. */
  readonly baud?: number;
  /** 0 by default. */
  readonly mode?: 0 | 1 | 2 | 3;
}

/** A hardware or software SPI controller. Each chip on it gets an `SpiDevice`. */
export class EspruinoSpiBus implements SpiBus {
  private spi: SPI | undefined;
  private readonly pins: readonly (Pin | undefined)[];
  private readonly canRead: boolean;

  /** `spi` is `SPI1`, another hardware controller, or `new SPI()`. */
  constructor(spi: SPI, options: EspruinoSpiBusOptions) {
    const { sck, mosi, miso, baud = 1000000, mode = 0 } = options;
    if (sck === undefined || mosi === undefined) throw new Error("an SPI bus needs sck and mosi pins");
    if (miso === undefined && board.ESP32 && (spi === board.SPI1 || spi === board.SPI2))
      throw new Error("name a miso pin: an ESP32 would take one of its own");
    checkInteger("baud", baud, 100, MAX_SIZE);
    checkInteger("mode", mode, 0, 3);
    this.pins = [sck, mosi, miso];
    setUpWith(this.pins, () => spi.setup({ sck, mosi, miso, baud, mode }));
    this.canRead = miso !== undefined;
    this.spi = spi;
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    const bytes = viewOf(buf, offset, length);
    if (!this.spi) return BusClosed;
    try {
      this.spi.write(bytes);
    } catch {
      return BusFailed;
    }
    return undefined;
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.exchange(buf, offset, length, true);
  }

  transfer(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.exchange(buf, offset, length, false);
  }

  /** Frees the pins. Espruino cannot turn the controller off; it can be set up again. */
  close(): void {
    if (this.spi) releasePins(this.pins);
    this.spi = undefined;
  }

  private exchange(buf: Uint8Array, offset: number, length: number, idle: boolean): undefined | BusError {
    checkRange(buf, offset, length);
    if (!this.spi) return BusClosed;
    if (!this.canRead) return NoMiso;
    try {
      for (const end = offset + length; offset < end; offset += CHUNK) {
        const bytes = viewOf(buf, offset, Math.min(CHUNK, end - offset));
        if (idle) bytes.fill(0xff);
        buf.set(this.spi.send(bytes), offset);
      }
    } catch {
      return BusFailed;
    }
    return undefined;
  }
}
