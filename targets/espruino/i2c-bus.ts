import type { BusError } from "../../src/hal/bus-error.js";
import type { I2cBus, I2cDevice } from "../../src/hal/i2c.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError } from "../../src/io/errors/error.js";
import { EspruinoI2cDevice, type I2cController, MAX_TRANSFER } from "./i2c-device.js";
import { releasePins, setUpWith } from "./pins.js";

const CannotProbe = defineError("Unsupported", "software I2C ignores acknowledges: probe with I2C1");

/** How to set up an `EspruinoI2cBus`. The names are those of `I2C.setup`. */
export interface EspruinoI2cBusOptions {
  readonly scl: Pin;
  readonly sda: Pin;
  /** The clock rate in Hz. 100,000 by default. */
  readonly bitrate?: number;
}

function isHardware(i2c: I2C): boolean {
  const devices = global as { I2C1?: I2C; I2C2?: I2C; I2C3?: I2C; I2C4?: I2C };
  return i2c === devices.I2C1 || i2c === devices.I2C2 || i2c === devices.I2C3 || i2c === devices.I2C4;
}

/** A hardware or software I2C controller. Software I2C never notices a missing device, and reads 0xFF from it. */
export class EspruinoI2cBus implements I2cBus {
  private readonly controller: I2cController;
  private readonly pins: readonly Pin[];
  /** By address. Espruino's arrays are sparse. */
  private readonly devices: I2cDevice[] = [];

  /** `i2c` is `I2C1`, another hardware controller, or `new I2C()`. */
  constructor(i2c: I2C, options: EspruinoI2cBusOptions) {
    const { scl, sda, bitrate = 100000 } = options;
    // Without them an nRF52 only prints a warning, and then every transfer seems to succeed.
    if (scl === undefined || sda === undefined) throw new Error("an I2C bus needs scl and sda pins");
    checkInteger("bitrate", bitrate, 100, MAX_SIZE);
    this.pins = [scl, sda];
    setUpWith(this.pins, () => i2c.setup({ scl, sda, bitrate }));
    this.controller = { i2c, scratch: new Uint8Array(MAX_TRANSFER) };
  }

  device(address: number): I2cDevice {
    checkInteger("address", address, 0, 0x7f);
    this.devices[address] ??= new EspruinoI2cDevice(this.controller, address);
    return this.devices[address];
  }

  /** Reads one byte, because Espruino sends nothing for an empty write. Software I2C gives `Unsupported`. */
  probe(address: number): undefined | BusError {
    checkInteger("address", address, 0, 0x7f);
    if (this.controller.i2c && !isHardware(this.controller.i2c)) return CannotProbe;
    return new EspruinoI2cDevice(this.controller, address).read(new Uint8Array(1), 0, 1);
  }

  /** Frees the pins. Espruino cannot turn the controller off; it can be set up again. */
  close(): void {
    if (this.controller.i2c) releasePins(this.pins);
    this.controller.i2c = undefined;
  }
}
