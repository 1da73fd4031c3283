// embedded:provider/builtin with the default pins of an esp32/nodemcu. An ESP32-C3's has no SPI at all.
import { board } from "./board.js";
import Digital from "./digital.js";
import I2C from "./i2c.js";
import Serial from "./serial.js";
import SPI from "./spi.js";

const entry = (options) => Object.freeze({ default: Object.freeze(options) });
const SPI_ENTRY = entry({ io: SPI, clock: 14, in: 12, out: 13, port: 1 });

export default Object.freeze({
  I2C: entry({ io: I2C, data: 21, clock: 22 }),
  Serial: entry({ io: Serial, port: 1, receive: 3, transmit: 1 }),
  get SPI() {
    return board.chip === "esp32c3" ? undefined : SPI_ENTRY;
  },
  get io() {
    return { Digital, I2C, Serial, SPI: this.SPI?.io };
  },
});
