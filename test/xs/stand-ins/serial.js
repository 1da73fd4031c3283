// embedded:io/serial as on an ESP32. Like that one, it has no `flush` and no `set`, and is always 8N1.
// serial-chips.js has the other chips'.
import { board, bytesOf, checkOpen, integerOf } from "./board.js";

export default class Serial {
  constructor(options) {
    this.line = undefined;
    this.pins = board.freePins(options, ["transmit", "receive"]);
    if (!this.pins.length) throw new Error("invalid");
    const port = "port" in options ? integerOf(options.port) : 0;
    if (!board.lines[port]) throw new RangeError("invalid port");
    // Port 2's pins go to UART 2, but its reads and writes to UART 1.
    const line = board.lines[Math.min(port, 1)];
    const baud = options.baud | 0;
    if (baud <= 0 || baud > 20000000) throw new RangeError("invalid baud");
    if ((options.format ?? "buffer") !== "buffer") throw new RangeError("invalid format");
    this.onReadable = "receive" in options ? options.onReadable : undefined;
    this.onWritable = "transmit" in options ? options.onWritable : undefined;
    this.line = line;
    line.serial = this;
    line.msPerByte = 10000 / baud;
    line.transmitInterrupt = true;
    board.claim(this.pins);
  }

  read(into) {
    checkOpen(this.line);
    this.line.advance();
    const fifo = this.line.receiveFifo;
    if (!fifo.length) return undefined;
    const allocates = typeof into !== "object";
    const bytes = allocates ? new Uint8Array(into ?? fifo.length) : bytesOf(into);
    if (!bytes.length) throw new Error("invalid");
    const count = fifo.read(bytes);
    return allocates ? bytes.buffer : count;
  }

  write(buffer) {
    checkOpen(this.line);
    this.line.advance();
    const fifo = this.line.transmitFifo;
    const bytes = bytesOf(buffer);
    if (bytes.length > fifo.free) throw new Error("output full");
    fifo.write(bytes);
    this.line.transmitInterrupt = true;
  }

  close() {
    if (!this.line) return;
    this.line.serial = undefined;
    this.line = undefined;
    board.release(this.pins);
  }
}
