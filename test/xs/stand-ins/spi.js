// embedded:io/spi, less its `select` option. Every port keeps the state of just one bus.
import { board, bytesOf, checkOpen, integerOf } from "./board.js";

/** For a longer transfer that also reads, the SDK only logs a failure. */
const LONGEST_TRANSFER = Object.freeze({ esp32: 1024, esp32c3: 1024, esp8266: 64, rp2040: 255, nrf52: 255 });

/** Only an ESP32 heeds the port. An ESP8266 takes its name, and the others go by the pins. */
function portOf(options) {
  if (!board.isEsp32) return board.chip === "esp8266" ? String(options.port) : undefined;
  const port = integerOf(options.port);
  if (port < 0 || port > (board.chip === "esp32" ? 2 : 1)) throw new RangeError("invalid port");
  return port;
}

export default class SPI {
  constructor(options) {
    if ("select" in options) throw new Error("this stand-in has no select");
    integerOf(options.clock);
    this.pins = board.freePins(options, ["clock", "out", "in"]);
    if (!((options.hz | 0) >= 1 && options.hz <= 40000000)) throw new RangeError("invalid hz");
    if (options.mode & ~3) throw new RangeError("invalid mode");
    if (this.pins.length < 2) throw new Error("in or out required");
    this.port = portOf(options);
    if (board.openSpi.length) board.crash = "a second bus was opened over the state of the first";
    board.openSpi.push(this);
    board.claim(this.pins);
  }

  /** The SDK's own extension, for displays. */
  set transform(_) {
    throw new Error("this stand-in has no transform");
  }

  checked(buffer) {
    this.flush();
    const bytes = bytesOf(buffer);
    if (bytes.length > 65535) throw new RangeError("unsupported byteLength");
    if (this.port === 0) board.crash = "port 0 was used";
    return bytes;
  }

  /** Clocks the buffer's old content out. */
  read(buffer) {
    this.transfer(buffer);
  }

  write(buffer) {
    const bytes = this.checked(buffer);
    if (bytes.byteOffset % 4) board.crash = "the driver loads 32-bit words, and this data is not aligned";
    if (board.spi.write(bytes, 0, bytes.length)) throw new Error("failed");
  }

  transfer(buffer) {
    const bytes = this.checked(buffer);
    // ESP-IDF receives into a buffer of its own, unless this one is of whole words.
    if (board.isEsp32 && (bytes.byteOffset | bytes.length) % 4) board.heapAllocations++;
    if (bytes.length <= LONGEST_TRANSFER[board.chip] && board.spi.transfer(bytes, 0, bytes.length))
      throw new Error("failed");
  }

  flush() {
    checkOpen(board.openSpi.indexOf(this) >= 0);
  }

  close() {
    if (board.openSpi.indexOf(this) < 0) return;
    board.openSpi = board.openSpi.filter((other) => other !== this);
    board.release(this.pins);
  }
}
