// The programmer on a Moddable board. An option that the manifest's `config` lacks comes from the board's provider.
import Digital from "embedded:io/digital";
import Serial from "embedded:io/serial";
import SPI from "embedded:io/spi";
import device from "embedded:provider/builtin";
import config from "mc/config";
import { SpiDevice } from "steadyio/hal";
import { ModdableClock, ModdableOutputPin, ModdableSpiBus, ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { Serprog } from "./serprog.js";

/** @allocates */
function main(): Serprog {
  const bus = new ModdableSpiBus({ ...device.SPI?.default, ...config.spi, io: SPI });
  const select = new ModdableOutputPin({ io: Digital, pin: config.flashSelect, initialLevel: 1 });
  const port = new ModdableUartPort({ ...device.Serial?.default, ...config.link, io: Serial });
  return new Serprog(new Uart(port, { receiveBuffer: 512 }), new SpiDevice(bus, select), new ModdableClock());
}

// The host calls it at start-up, so the whole app can be preloaded.
export default main;
