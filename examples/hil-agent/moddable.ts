// The agent on a Moddable board. The manifest's `config` has the pins; what it leaves out is not served.
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import SPI from "embedded:io/spi";
import device from "embedded:provider/builtin";
import partitions from "embedded:storage/flash";
import config from "mc/config";
import type { Clock, Level, OutputPin, UartPort } from "steadyio/hal";
import type { HilAgent } from "steadyio/hil";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import {
  ModdableClock,
  ModdableFlash,
  ModdableI2cBus,
  ModdableInputPin,
  ModdableOutputPin,
  ModdableSpiBus,
} from "steadyio/moddable";
import { startOrReport } from "../start-up.js";
import { startAgent } from "./app.js";

/** @allocates */
function openOutput(pin: number | undefined, initialLevel: Level): OutputPin | undefined {
  return pin === undefined ? undefined : new ModdableOutputPin({ io: Digital, pin, initialLevel });
}

/** @allocates */
function serve(clock: Clock, link: UartPort): HilAgent {
  const { name, i2c, spi, spiSelect, flashSelect, partition, output, input, uart } = config;
  return startAgent({
    name,
    link,
    clock,
    i2c: i2c && new ModdableI2cBus({ ...device.I2C?.default, ...i2c, io: I2C }),
    spi: spi && new ModdableSpiBus({ ...device.SPI?.default, ...spi, io: SPI }),
    spiSelect: openOutput(spiSelect, 1),
    flashSelect: openOutput(flashSelect, 1),
    internalFlash: partition && new ModdableFlash(partitions.open({ path: partition })),
    output: openOutput(output, 0),
    input: input === undefined ? undefined : new ModdableInputPin({ io: Digital, pin: input, pull: "down" }),
    uart: uart && new InterruptUartPort(uart),
  });
}

/** @allocates */
function main(): HilAgent | undefined {
  return startOrReport(InterruptUartPort, config.link, new ModdableClock(), serve);
}

// The host calls it at start-up, so the whole app can be preloaded.
export default main;
