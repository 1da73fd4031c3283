// Opens SPI buses that the SDK would accept and then fail on, and prints what came of each as a line of JSON.
import Serial from "embedded:io/serial";
import SPI from "embedded:io/spi";
import config from "mc/config";
import { ModdableSpiBus } from "steadyio/moddable";

const terminal = new Serial({ ...config.console, baud: 115200, format: "buffer" });
const open = (options) => new ModdableSpiBus({ io: SPI, ...config.spi, ...options });

/** Gives the last byte of a long read, or why the bus did not open. */
function tryBus(options) {
  try {
    const bus = open(options);
    const bytes = new Uint8Array(1000);
    bus.read(bytes, 0, bytes.length);
    bus.close();
    return bytes.at(-1);
  } catch (error) {
    return error.message.slice(0, 45);
  }
}

const portZero = tryBus({ port: 0 });
const first = open();
const second = tryBus({ clock: config.output, in: undefined, out: config.input });
first.close();
terminal.write(ArrayBuffer.fromString(`${JSON.stringify([portZero, second, tryBus()])}\n`));
