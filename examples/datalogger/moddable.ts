// The logger on a Moddable board. A bus option that the manifest's `config` lacks comes from the board's provider.
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import SPI from "embedded:io/spi";
import device from "embedded:provider/builtin";
import partitions from "embedded:storage/flash";
import config from "mc/config";
import { unwrap } from "steadyio";
import { type NorFlash, SpiNor } from "steadyio/flash";
import { type Clock, SpiDevice, type UartPort } from "steadyio/hal";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import {
  ModdableClock,
  ModdableFlash,
  ModdableI2cBus,
  ModdableOutputPin,
  ModdableSpiBus,
} from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { startOrReport } from "../start-up.js";
import { DataLogger } from "./logger.js";

/** What the interrupt holds while the program stands still: 0.7 s at 115200 baud, where an erase takes up to 0.4 s. */
const GPS_BUFFER = 8192;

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
function start(clock: Clock, terminal?: UartPort): DataLogger {
  return new DataLogger({
    flash: openFlash(clock),
    i2c: new ModdableI2cBus({ ...device.I2C?.default, ...config.i2c, io: I2C }),
    gps: new Uart(new InterruptUartPort({ receiveBuffer: GPS_BUFFER, ...config.gps }), {
      receiveBuffer: 512,
    }),
    console: terminal && new Uart(terminal, { receiveBuffer: 1024 }),
    clock,
  });
}

/** @allocates */
function main(): DataLogger | undefined {
  const clock = new ModdableClock();
  if (!config.console) return start(clock);
  return startOrReport(InterruptUartPort, { ...config.console, isTerminal: true }, clock, start);
}

// The host calls it at start-up, so the whole app can be preloaded.
export default main;
