// embedded:io/i2c as on an ESP32: one object an address, no `stop` argument, and failures without a cause.
import { board, bytesOf, checkOpen, FIRST_INPUT_ONLY_PIN, integerOf } from "./board.js";

export default class I2C {
  constructor(options) {
    this.target = undefined;
    for (const name of ["data", "clock", "address"])
      if (!(name in options)) throw new RangeError(`${name} required`);
    this.pins = [integerOf(options.data), integerOf(options.clock)];
    this.address = integerOf(options.address);
    const neighbours = this.neighbours();
    if (!neighbours.length && !this.pins.every((pin) => board.isFree(pin))) throw new RangeError("inUse");
    if (this.address < 0 || this.address > 127) throw new RangeError("invalid address");
    if (neighbours.some((other) => other.address === this.address)) throw new RangeError("duplicate address");
    if (this.pins.some((pin) => pin >= FIRST_INPUT_ONLY_PIN)) throw new RangeError("unusable pins");
    if (!((options.hz | 0) > 0 && options.hz <= 20000000)) throw new RangeError("invalid hz");
    this.timeout = "timeout" in options ? options.timeout | 0 : 400;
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
    if (!bytes.length || this.target.read(bytes, 0, bytes.length)) throw new Error("read failed");
    return typeof into === "object" ? bytes.length : bytes.buffer;
  }

  write(buffer) {
    checkOpen(this.target);
    const bytes = bytesOf(buffer);
    if (!bytes.length) return board.i2c.probe(this.address) ? 1 : undefined;
    if (this.target.write(bytes, 0, bytes.length)) throw new Error("write failed");
    return undefined;
  }

  writeRead(buffer, into) {
    checkOpen(this.target);
    const command = bytesOf(buffer);
    const bytes = typeof into === "object" ? bytesOf(into) : new Uint8Array(into);
    if (
      !command.length ||
      !bytes.length ||
      this.target.writeRead(command, command.length, bytes, 0, bytes.length)
    )
      throw new Error("writeRead failed");
    return typeof into === "object" ? bytes.length : bytes.buffer;
  }

  close() {
    if (!this.target) return;
    this.target = undefined;
    board.openI2c = board.openI2c.filter((other) => other !== this);
    if (!this.neighbours().length) board.release(this.pins);
  }
}
