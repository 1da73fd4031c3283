// The logger on a Moddable board. An option that the manifest's `config` lacks comes from the board's provider.
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import Serial from "embedded:io/serial";
import SPI from "embedded:io/spi";
import device from "embedded:provider/builtin";
import partitions from "embedded:storage/flash";
import config from "mc/config";
import { unwrap } from "steadyio";
import { type NorFlash, SpiNor } from "steadyio/flash";
import { type Clock, SpiDevice } from "steadyio/hal";
import {
  ModdableClock,
  ModdableFlash,
  ModdableI2cBus,
  ModdableOutputPin,
  ModdableSpiBus,
  ModdableUartPort,
} from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { DataLogger } from "./logger.js";

/** @allocates */
function openFlash(clock: Clock): NorFlash {
  if (config.partition) return new ModdableFlash(partitions.open({ path: config.partition }));
  const bus = new ModdableSpiBus({ ...device.SPI?.default, ...config.spi, io: SPI });
  const select = new ModdableOutputPin({ io: Digital, pin: config.flashSelect, initialLevel: 1 });
  const chip = new SpiNor(new SpiDevice(bus, select), clock);
  unwrap(chip.open());
  return chip;
}

/** @allocates */
function openUart(options: object, receiveBuffer: number): Uart {
  return new Uart(new ModdableUartPort({ ...device.Serial?.default, ...options, io: Serial }), {
    receiveBuffer,
  });
}

/** @allocates */
function main(): DataLogger {
  const clock = new ModdableClock();
  return new DataLogger({
    flash: openFlash(clock),
    i2c: new ModdableI2cBus({ ...device.I2C?.default, ...config.i2c, io: I2C }),
    gps: openUart(config.gps, 512),
    console: config.console ? openUart({ ...config.console, isTerminal: true }, 1024) : undefined,
    clock,
  });
}

// The host calls it at start-up, so the whole app can be preloaded.
export default main;
