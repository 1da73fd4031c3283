import { checkInteger } from "../../src/io/check.js";
import { SimClock } from "./clock.js";
import type { SimFlashChipOptions } from "./flash/chip-options.js";
import { SimFlashChip } from "./flash/chip.js";
import { SimI2cBus, type SimI2cBusOptions } from "./i2c/bus.js";
import { SimTmp102, type SimTmp102Options } from "./i2c/tmp102.js";
import { SimPin } from "./pin.js";
import { SimSpiBus, type SimSpiBusOptions } from "./spi-bus.js";
import { SimUartPort, type SimUartPortOptions } from "./uart/port.js";

/** How to set up a `SimBoard`: the options of each part, under that part's name. */
export interface SimBoardOptions {
  readonly uart0?: SimUartPortOptions;
  readonly uart1?: SimUartPortOptions;
  readonly spi?: SimSpiBusOptions;
  readonly flashChip?: SimFlashChipOptions;
  readonly i2c?: SimI2cBusOptions;
  readonly tmp102?: SimTmp102Options;
  /** How many free pins there are, up to 64. 4 by default. */
  readonly pins?: number;
}

/** A board in virtual time: two UARTs, a flash chip on SPI, a TMP102 on I2C, and pins. `clock.run` makes it go. */
export class SimBoard {
  readonly clock: SimClock = new SimClock();
  readonly uart0: SimUartPort;
  readonly uart1: SimUartPort;
  readonly spi: SimSpiBus;
  readonly flashChip: SimFlashChip;
  /** The flash chip's select pin, for an `SpiDevice`. */
  readonly flashSelect: SimPin;
  readonly i2c: SimI2cBus;
  /** It answers at address 0x48. */
  readonly tmp102: SimTmp102;
  readonly pins: readonly SimPin[];

  constructor(options: SimBoardOptions = {}) {
    const clock = this.clock;
    const pinCount = options.pins ?? 4;
    checkInteger("pins", pinCount, 0, 64);
    this.uart0 = new SimUartPort(clock, options.uart0);
    this.uart1 = new SimUartPort(clock, options.uart1);
    this.spi = new SimSpiBus(clock, options.spi);
    this.flashChip = new SimFlashChip(clock, options.flashChip);
    this.flashSelect = this.spi.attach(this.flashChip);
    this.i2c = new SimI2cBus(clock, options.i2c);
    this.tmp102 = new SimTmp102(clock, options.tmp102);
    this.i2c.attach(0x48, this.tmp102);
    const pins: SimPin[] = [];
    while (pins.length < pinCount) pins.push(new SimPin());
    this.pins = pins;
  }
}
