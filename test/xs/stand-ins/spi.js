// embedded:io/spi as on an ESP32, less its `select` option.
import { board, bytesOf, checkOpen, integerOf } from "./board.js";

/** The bus is set up for this much. For a longer transfer that also reads, the SDK only logs a failure. */
const MAX_TRANSACTION = 1024;

export default class SPI {
  constructor(options) {
    this.isOpen = false;
    if ("select" in options) throw new Error("this stand-in has no select");
    integerOf(options.clock);
    this.pins = board.freePins(options, ["clock", "out", "in"]);
    if (!((options.hz | 0) >= 1 && options.hz <= 40000000)) throw new RangeError("invalid hz");
    if (options.mode & ~3) throw new RangeError("invalid mode");
    if (this.pins.length < 2) throw new Error("in or out required");
    if (![0, 1, 2].includes(integerOf(options.port))) throw new RangeError("invalid port");
    this.isOpen = true;
    board.claim(this.pins);
  }

  checked(buffer) {
    checkOpen(this.isOpen);
    const bytes = bytesOf(buffer);
    if (bytes.length > 65535) throw new RangeError("unsupported byteLength");
    return bytes;
  }

  /** Clocks the buffer's old content out. */
  read(buffer) {
    this.transfer(buffer);
  }

  write(buffer) {
    const bytes = this.checked(buffer);
    if (bytes.byteOffset % 4) throw new Error("the driver loads 32-bit words: this data is not aligned");
    if (board.spi.write(bytes, 0, bytes.length)) throw new Error("failed");
  }

  transfer(buffer) {
    const bytes = this.checked(buffer);
    if (bytes.length <= MAX_TRANSACTION && board.spi.transfer(bytes, 0, bytes.length))
      throw new Error("failed");
  }

  flush() {
    checkOpen(this.isOpen);
  }

  close() {
    if (this.isOpen) board.release(this.pins);
    this.isOpen = false;
  }
}
