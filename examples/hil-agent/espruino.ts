// The test agent on an ESP32 that runs Espruino. The PC talks to it through a serial adapter on D16 and D17.
import {
  EspruinoClock,
  EspruinoI2cBus,
  EspruinoInputPin,
  EspruinoOutputPin,
  EspruinoSpiBus,
  EspruinoUartPort,
} from "steadyio/espruino";
import { startAgent } from "./app.js";

startAgent({
  name: "espruino",
  link: new EspruinoUartPort(Serial2, { baud: 115200, rx: D16, tx: D17 }),
  clock: new EspruinoClock(),
  i2c: new EspruinoI2cBus(I2C1, { scl: D22, sda: D21 }),
  spi: new EspruinoSpiBus(SPI1, { sck: D18, miso: D19, mosi: D23, baud: 4000000 }),
  spiSelect: new EspruinoOutputPin(D4, { initialLevel: 1 }),
  flashSelect: new EspruinoOutputPin(D5, { initialLevel: 1 }),
  output: new EspruinoOutputPin(D25),
  input: new EspruinoInputPin(D32),
  uart: new EspruinoUartPort(Serial3, { baud: 115200, rx: D26, tx: D27 }),
});
