import { checkRange, copyBytes } from "#kernels";
import type SPI from "embedded:io/spi";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { SpiBus } from "../../src/hal/spi.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { type Closable, type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";
import { Ladder } from "./ladder.js";

/** How to set up a `ModdableSpiBus`. Options not named here go to the host's `SPI`, except `select`. */
export interface ModdableSpiBusOptions {
  /** The `SPI` class. */
  readonly io: ModdableIoClass<"transfer">;
  readonly clock: ModdableSpecifier;
  /** The pin that the devices drive (MISO). */
  readonly in?: ModdableSpecifier;
  /** The pin that the board drives (MOSI). */
  readonly out?: ModdableSpecifier;
  /** Which controller to use. An ESP32 requires it: 1 is the first that is free. */
  readonly port?: ModdableSpecifier;
  /** 1 MHz by default. */
  readonly hz?: number;
  /** The clock's polarity and phase, from 0 to 3. 0 by default. */
  readonly mode?: number;
}

/** A flash page, and well within what the ESP32's driver moves in one transaction. */
const LARGEST_PIECE = 256;

/** An `embedded:io/spi` bus. Give each chip a `SpiDevice` with a `ModdableOutputPin` as its select. */
export class ModdableSpiBus implements SpiBus {
  private spi: (SPI & Closable) | undefined;
  private readonly ladder: Ladder = new Ladder(LARGEST_PIECE);

  /** Throws if the host refuses the options, for instance because a pin is in use. */
  constructor(options: ModdableSpiBusOptions) {
    const { hz = 1000000, mode = 0 } = options;
    checkInteger("hz", hz, 1, MAX_SIZE);
    checkInteger("mode", mode, 0, 3);
    // The host allows one object on a set of pins, so its own `select` could serve only one chip.
    this.spi = openHost<SPI & Closable>("SPI", options, { hz, mode, select: undefined, format: "buffer" });
  }

  write(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.exchange(buf, offset, length, true, false);
  }

  read(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.exchange(buf, offset, length, false, true);
  }

  transfer(buf: Uint8Array, offset: number, length: number): undefined | BusError {
    return this.exchange(buf, offset, length, true, true);
  }

  close(): void {
    this.spi?.close();
    this.spi = undefined;
  }

  private exchange(
    buf: Uint8Array,
    offset: number,
    length: number,
    send: boolean,
    keep: boolean,
  ): undefined | BusError {
    checkRange(buf, offset, length);
    const spi = this.spi;
    if (!spi) return BusClosed;
    for (const end = offset + length; offset < end;) {
      const piece = this.ladder.within(end - offset);
      const count = piece.length;
      if (send) copyBytes(piece, 0, buf, offset, count);
      else piece.fill(0xff);
      try {
        if (keep) spi.transfer(piece);
        else {
          spi.write(piece);
          // A host may queue a write, but the scratch is reused and chip select is about to rise.
          spi.flush();
        }
      } catch {
        return BusFailed;
      }
      if (keep) copyBytes(buf, offset, piece, 0, count);
      offset += count;
    }
    return undefined;
  }
}
