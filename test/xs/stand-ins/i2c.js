// embedded:io/i2c: one object an address, no `stop` argument, and failures without a cause. The ports differ in how
// they are opened, in what an empty write does, and in which failures they report.
import { board, bytesOf, checkOpen, FIRST_INPUT_ONLY_PIN, integerOf } from "./board.js";

const DEFAULT_TIMEOUTS = Object.freeze({ esp32: 400, esp32c3: 400 });

function pinsOf(options) {
  for (const name of board.chip === "zephyr" ? ["port", "address"] : ["data", "clock", "address"])
    if (!(name in options)) throw new RangeError(`${name} required`);
  return board.chip === "zephyr" ? [] : [integerOf(options.data), integerOf(options.clock)];
}

function checkWiring([data, clock]) {
  if (board.chip === "esp32" && Math.max(data, clock) >= FIRST_INPUT_ONLY_PIN)
    throw new RangeError("unusable pins");
  if (board.chip === "rp2040" && (data % 2 || clock !== data + 1 || data > 28))
    throw new Error("invalid configuration");
}

/** An nRF52 only logs a failure. */
function report(error, what, isRead = false) {
  board.i2cReadFailed = isRead && !!error;
  if (error && board.chip !== "nrf52") throw new Error(`${what} failed`);
}

export default class I2C {
  constructor(options) {
    this.target = undefined;
    this.pins = pinsOf(options);
    this.address = integerOf(options.address);
    const neighbours = this.neighbours();
    if (!neighbours.length && !this.pins.every((pin) => board.isFree(pin))) throw new RangeError("inUse");
    if (this.address < 0 || this.address > 127) throw new RangeError("invalid address");
    if (neighbours.some((other) => other.address === this.address)) throw new RangeError("duplicate address");
    checkWiring(this.pins);
    if (board.chip !== "zephyr" && !((options.hz | 0) > 0 && options.hz <= 20000000))
      throw new RangeError("invalid hz");
    this.timeout = "timeout" in options ? options.timeout | 0 : (DEFAULT_TIMEOUTS[board.chip] ?? 200);
    this.target = board.i2c.device(this.address);
    board.openI2c.push(this);
    if (!neighbours.length) board.claim(this.pins);
  }

  neighbours() {
    return board.openI2c.filter(({ pins }) => pins[0] === this.pins[0] && pins[1] === this.pins[1]);
  }

  read(into) {
    checkOpen(this.target);
    const bytes = typeof into === "object" ? bytesOf(into) : new Uint8Array(into);
    report(!bytes.length || this.target.read(bytes, 0, bytes.length), "read", true);
    return typeof into === "object" ? bytes.length : bytes.buffer;
  }

  write(buffer) {
    checkOpen(this.target);
    const bytes = bytesOf(buffer);
    if (!bytes.length) return this.writeNothing();
    const error = this.target.write(bytes, 0, bytes.length);
    // The pico-sdk gives a short count for a byte that was refused, and the SDK looks only for a negative one.
    const hidden = error && board.chip === "rp2040" && !board.i2c.probe(this.address);
    return report(error && !hidden, "write");
  }

  writeNothing() {
    // The RP2040's controller cannot send an address alone, and its driver's loop over no bytes succeeds.
    if (board.chip === "rp2040") return undefined;
    const error = board.i2c.probe(this.address);
    if (board.isEsp32 && board.i2cReadFailed && !error)
      board.crash = "a probe wrote through a failed read's state";
    if (board.isEsp32 || board.chip === "esp8266") return error ? 1 : undefined;
    return report(error, "write");
  }

  writeRead(buffer, into) {
    checkOpen(this.target);
    const command = bytesOf(buffer);
    const bytes = typeof into === "object" ? bytesOf(into) : new Uint8Array(into);
    report(
      !command.length ||
        !bytes.length ||
        this.target.writeRead(command, command.length, bytes, 0, bytes.length),
      "writeRead",
      true,
    );
    return typeof into === "object" ? bytes.length : bytes.buffer;
  }

  close() {
    if (!this.target) return;
    this.target = undefined;
    board.openI2c = board.openI2c.filter((other) => other !== this);
    if (!this.neighbours().length) board.release(this.pins);
  }
}
