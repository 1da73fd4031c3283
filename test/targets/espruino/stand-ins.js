// The Linux build's SPI and I2C cannot read, and its pins hold no level. These behave as a board's do, over the
// simulated buses. They run on the interpreter.
/* global E */

const SPI_OPTIONS = ["sck", "miso", "mosi", "baud", "mode", "order", "bits"];
const I2C_OPTIONS = ["scl", "sda", "bitrate"];

function checkOptions(options, known) {
  Object.keys(options).forEach((name) => {
    if (known.indexOf(name) < 0) throw new Error('Unknown option "' + name + '"');
  });
}

/** A hardware `SPI` on a `SimSpiBus`. Set `failing` to make transfers throw. */
export function standInSpi(bus) {
  return {
    failing: false,
    longestSend: 0,
    setup(options) {
      checkOptions(options, SPI_OPTIONS);
      this.options = options;
    },
    send(data) {
      if (this.failing) throw new global.InternalError("SPI Send Error 259");
      this.longestSend = Math.max(this.longestSend, data.length);
      const reply = new Uint8Array(data.length);
      reply.set(data);
      bus.transfer(reply, 0, reply.length);
      return reply;
    },
    write(data) {
      if (this.failing) throw new global.InternalError("SPI Send Error 259");
      bus.write(data, 0, data.length);
    },
  };
}

/** What each port's driver says, by the kind of fault. */
export const I2C_MESSAGES = {
  esp32: {
    NoAcknowledge: "jshI2CWrite: slave doesn't ACK the transfer",
    TimedOut: "jshI2CWrite:, Operation timeout because the bus is busy",
    Other: "jshI2CWrite:, unknown error code 259",
  },
  stm32: {
    NoAcknowledge: "Timeout on I2C Write Transmit Mode 2",
    TimedOut: "Timeout on I2C Write BUSY",
    Other: "I2C device not responding",
  },
  nrf52: { NoAcknowledge: "I2C Write Error 33281", Other: "I2C Write Error 3" },
};

/** A hardware `I2C` on a `SimI2cBus`. `calls` lists the latest transaction. Set `failWith` to a message to throw. */
export function standInI2c(bus, messages = I2C_MESSAGES.esp32) {
  let unstopped;
  const self = { calls: "", failWith: undefined };
  const check = (error) => {
    if (self.failWith || error) throw new Error(self.failWith || messages[error.kind] || messages.Other);
  };
  self.setup = (options) => checkOptions(options, I2C_OPTIONS);
  self.writeTo = (target, data) => {
    // An empty write sends nothing.
    if (!data.length) return;
    if (self.holdsBus) throw new Error(messages.TimedOut);
    const address = typeof target === "object" ? target.address : target;
    self.calls = target.stop === false ? "write," : "write,stop";
    if (target.stop === false) {
      // An STM32 sends no stop after this, though it fails.
      self.holdsBus = messages === I2C_MESSAGES.stm32;
      check(bus.probe(address));
      unstopped = E.toUint8Array(E.toString(data) + "");
    } else check(bus.device(address).write(data, 0, data.length));
  };
  self.readFrom = (address, length) => {
    if (length <= 0) return undefined;
    const reply = new Uint8Array(length);
    const command = unstopped;
    const device = bus.device(address);
    unstopped = self.holdsBus = undefined;
    self.calls = (command ? self.calls : "") + "read,stop";
    check(
      command ? device.writeRead(command, command.length, reply, 0, length) : device.read(reply, 0, length),
    );
    return reply;
  };
  return self;
}

/** Runs `action` with the globals by which a board is known, such as `["ESP32", "NRF"]`. */
export function asBoard(names, action) {
  names.forEach((name) => (global[name] = {}));
  try {
    action();
  } finally {
    names.forEach((name) => delete global[name]);
  }
}

/** An NMEA sentence with its checksum. */
export function sentence(lead, body) {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum ^= body.charCodeAt(i);
  return lead + body + "*" + (256 + sum).toString(16).substr(1);
}

/** Makes `digitalWrite` and `digitalRead` reach `wires`, an object of `SimPin`s by pin name, until `restore()`. */
export function wirePins(wires) {
  global.digitalWrite = (pin, level) => void (wires[pin] && wires[pin].write(level ? 1 : 0));
  global.digitalRead = (pin) => (wires[pin] ? wires[pin].read() : 0);
  return () => {
    delete global.digitalWrite;
    delete global.digitalRead;
  };
}
