// Wires simulated chips to the pins and buses that the examples use, before a shipped example starts.
/* global getTime */
import { SimBoard } from "steadyio/sim";
import { standInI2c, standInSpi, wirePins } from "../targets/espruino/stand-ins.js";

const board = new SimBoard({ flashChip: { size: 16384 }, tmp102: { celsius: 21.5 } });
const spi = standInSpi(board.spi);
const write = spi.write;
const start = getTime();

// The chips' virtual time follows the real time that the example goes by.
spi.write = function (data) {
  board.clock.delay(Math.max(0, (getTime() - start) * 1000 - board.clock.now()));
  write.call(this, data);
};
// A built-in device can be replaced only once it has been named.
void [global.SPI1, global.I2C1];
global.SPI1 = spi;
global.I2C1 = standInI2c(board.i2c);
wirePins({ D5: board.flashSelect });

/** The Linux build opens a device file where a board takes pins. */
function useDevice(serial, path) {
  const setup = serial.setup;
  serial.setup = (baud) => setup.call(serial, baud, { path });
}
useDevice(global.Serial2, global.serial2Path);
useDevice(global.Serial3, global.serial3Path);
// With no timer, the Linux build would exit.
setInterval(() => {}, 5);
