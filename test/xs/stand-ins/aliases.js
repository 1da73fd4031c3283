/** The SDK's modules and their stand-ins: the `aliases` option of `xsCommand` and `bundle`. */
export const standIns = {
  "embedded:io/digital": "test/xs/stand-ins/digital.js",
  "embedded:io/i2c": "test/xs/stand-ins/i2c.js",
  "embedded:io/serial": "test/xs/stand-ins/serial.js",
  "embedded:io/spi": "test/xs/stand-ins/spi.js",
  "embedded:provider/builtin": "test/xs/stand-ins/provider.js",
  "embedded:storage/flash": "test/xs/stand-ins/flash.js",
  "mc/config": "test/xs/stand-ins/config.js",
  time: "test/xs/stand-ins/time.js",
  timer: "test/xs/stand-ins/timer.js",
};
