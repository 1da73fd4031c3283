// The programmer on a Moddable board. An SPI option that the manifest's `config` lacks comes from the board's provider.
import Digital from "embedded:io/digital";
import SPI from "embedded:io/spi";
import device from "embedded:provider/builtin";
import config from "mc/config";
import { type Clock, SpiDevice, type UartPort } from "steadyio/hal";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { ModdableClock, ModdableOutputPin, ModdableSpiBus } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { startOrReport } from "../start-up.js";
import { Serprog } from "./serprog.js";

/** @allocates */
function serve(clock: Clock, link: UartPort): Serprog {
  const bus = new ModdableSpiBus({ ...device.SPI?.default, ...config.spi, io: SPI });
  const select = new ModdableOutputPin({ io: Digital, pin: config.flashSelect, initialLevel: 1 });
  return new Serprog(new Uart(link, { receiveBuffer: 512 }), new SpiDevice(bus, select), clock);
}

/** @allocates */
function main(): Serprog | undefined {
  return startOrReport(InterruptUartPort, config.link, new ModdableClock(), serve);
}

// The host calls it at start-up, so the whole app can be preloaded.
export default main;
