// The flash programmer on an ESP32 that runs Espruino. flashrom talks to it through a serial adapter on D16 and D17.
import { EspruinoClock, EspruinoOutputPin, EspruinoSpiBus, EspruinoUartPort } from "steadyio/espruino";
import { SpiDevice } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import { Serprog } from "./serprog.js";

const bus = new EspruinoSpiBus(SPI1, { sck: D18, miso: D19, mosi: D23, baud: 4000000 });

new Serprog(
  new Uart(new EspruinoUartPort(Serial2, { baud: 115200, rx: D16, tx: D17 }), { receiveBuffer: 512 }),
  new SpiDevice(bus, new EspruinoOutputPin(D5, { initialLevel: 1 })),
  new EspruinoClock(),
);
