import {
  checkRange,
  copyBytes,
  inFront,
  spiReadFront,
  spiTransferFront,
  spiWriteFront,
  tryCall,
} from "#kernels";
import type SPI from "embedded:io/spi";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { SpiBus } from "../../src/hal/spi.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { type Closable, ioClassOf, type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";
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
  /** Which controller to use. An ESP32 requires it: 1 is the first that is free. An RP2040 goes by the pins. */
  readonly port?: ModdableSpecifier;
  /** 1 MHz by default. */
  readonly hz?: number;
  /** The clock's polarity and phase, from 0 to 3. 0 by default. */
  readonly mode?: number;
}

type HostSpi = SPI & Closable;

/** A flash page with its command, in whole words. */
const WINDOW_SIZE = 264;
/** What every port of the SDK can move in one transfer. */
const LARGEST_PIECE = 64;

/** A preloaded module can keep nothing that changes, so the SDK's latest bus is kept in a global. */
const shared = (): { steadyioLatestSpi?: HostSpi } => globalThis as object;

/**
 * An ESP32 takes port 0, and any name for it, and then panics at the first write. Other ports of the SDK ignore the
 * option or read it as text, and only the ESP32's makes a number of it. @allocates
 */
function guardedPort(port: ModdableSpecifier | undefined): unknown {
  if (port === undefined || (port as number) | 0) return port;
  return {
    /** @allocates */
    toString(): string {
      return String(port);
    },
    valueOf(): never {
      throw new Error(
        `port ${port} is the controller of the board's own flash: use 1, or 2 where there is one`,
      );
    },
  };
}

/** Opens the SDK's own `SPI`, which keeps the state of one bus. A second would corrupt the first. @allocates */
function openOnlyBus(options: ModdableSpiBusOptions, settings: object): HostSpi {
  const latest = shared().steadyioLatestSpi;
  // Flushing throws once it is closed.
  if (latest && tryCall(false, latest, latest.flush) !== false)
    throw new Error(
      "cannot open SPI: the SDK drives one bus at a time, so share the open one between SpiDevices",
    );
  const spi = openHost<HostSpi>("SPI", options, { ...settings, port: guardedPort(options.port) });
  return (shared().steadyioLatestSpi = spi);
}

/** An `embedded:io/spi` bus. Give each chip a `SpiDevice` with a `ModdableOutputPin` as its select. */
export class ModdableSpiBus implements SpiBus {
  private spi: HostSpi | undefined;
  /** The scratch of the C kernels, which set its length for each piece. @internal */
  readonly window: Uint8Array | undefined = spiWriteFront && new Uint8Array(WINDOW_SIZE);
  /** Whether the host may return from a write before it is sent. The SDK's own never does. */
  private readonly queuesWrites: boolean;
  private readonly ladder: Ladder = new Ladder(LARGEST_PIECE);
  private readonly failure: BusError = BusFailed;

  /** Throws if the host refuses the options, for instance because a pin is in use. */
  constructor(options: ModdableSpiBusOptions) {
    const { hz = 1000000, mode = 0 } = options;
    checkInteger("hz", hz, 1, MAX_SIZE);
    checkInteger("mode", mode, 0, 3);
    // The host allows one object on a set of pins, so its own `select` could serve only one chip.
    const settings = { hz, mode, select: undefined, format: "buffer" };
    // No other class has this extension to ECMA-419.
    const isSdks = "transform" in ioClassOf<typeof SPI>("SPI", options).prototype;
    this.spi = isSdks ? openOnlyBus(options, settings) : openHost<HostSpi>("SPI", options, settings);
    this.queuesWrites = !isSdks;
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
    const { spi, failure } = this;
    if (!spi) return BusClosed;
    for (const end = offset + length; offset < end;) {
      const piece = this.ladder.within(end - offset);
      const count = piece.length;
      if (send) copyBytes(piece, 0, buf, offset, count);
      else piece.fill(0xff);
      if (tryCall(failure, spi, keep ? spi.transfer : spi.write, piece) === failure) return failure;
      // The scratch is reused, and chip select is about to rise.
      if (!keep && this.queuesWrites && tryCall(failure, spi, spi.flush) === failure) return failure;
      if (keep) copyBytes(buf, offset, piece, 0, count);
      offset += count;
    }
    return undefined;
  }
}

useAsMethods(ModdableSpiBus.prototype, {
  write: inFront(spiWriteFront, ModdableSpiBus.prototype.write),
  read: inFront(spiReadFront, ModdableSpiBus.prototype.read),
  transfer: inFront(spiTransferFront, ModdableSpiBus.prototype.transfer),
});
