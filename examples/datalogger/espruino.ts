// The data logger on an ESP32 that runs Espruino. The interpreter's own console stays on USB.
import { unwrap } from "steadyio";
import {
  EspruinoClock,
  EspruinoFlash,
  EspruinoI2cBus,
  EspruinoOutputPin,
  EspruinoSpiBus,
  EspruinoUartPort,
} from "steadyio/espruino";
import { type NorFlash, SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import { DataLogger } from "./logger.js";

/** Set it to false to log to a free area of the board's own flash, with no chip. */
const USE_FLASH_CHIP: boolean = true;

const clock = new EspruinoClock();

function openFlash(): NorFlash {
  if (!USE_FLASH_CHIP) return new EspruinoFlash({ address: 0x310000, size: 0x10000 });
  const bus = new EspruinoSpiBus(SPI1, { sck: D18, miso: D19, mosi: D23, baud: 4000000 });
  const chip = new SpiNor(new SpiDevice(bus, new EspruinoOutputPin(D5, { initialLevel: 1 })), clock);
  unwrap(chip.open());
  return chip;
}

const logger = new DataLogger({
  flash: openFlash(),
  i2c: new EspruinoI2cBus(I2C1, { scl: D22, sda: D21 }),
  clock,
  gps: new Uart(new EspruinoUartPort(Serial2, { baud: 9600, rx: D16, tx: D17 }), { receiveBuffer: 512 }),
  console: new Uart(new EspruinoUartPort(Serial3, { baud: 115200, rx: D26, tx: D27, isTerminal: true }), {
    receiveBuffer: 1024,
  }),
});

// Type `logger.recorder.fixes` at the interpreter's prompt.
Object.assign(global, { logger });
