// One of an ESP32's UARTs, in virtual time: its FIFOs, its interrupts and the far end of its wires.
import { RingBuffer } from "steadyio";

const FIFO_SIZE = 128;
/** The SDK leaves the receive threshold at its reset value. */
const RECEIVE_THRESHOLD = 96;
const SILENT_BYTES = 4;
const TRANSMIT_THRESHOLD = 10;
/** Keeps rounding from putting an event just before the byte that it waits for. */
const ROUNDING = 1e-4;

export class SerialLine {
  constructor(clock) {
    this.receiveFifo = new RingBuffer(FIFO_SIZE);
    this.transmitFifo = new RingBuffer(FIFO_SIZE);
    /** The open `Serial`. */
    this.serial = undefined;
    /** Gets (buf, offset, length) for bytes that have crossed the wire. */
    this.onTransmit = undefined;
    /** What overflowed. No program can see this count. */
    this.lostBytes = 0;
    this.clock = clock;
    this.msPerByte = 0;
    this.incoming = undefined;
    this.incomingAt = 0;
    this.incomingEnd = 0;
    this.receivingSince = 0;
    this.sendingSince = 0;
    this.nextReadableAt = 0;
    this.transmitInterrupt = false;
    clock.add(this);
  }

  /** How many bytes given to `play` have not yet been read or lost. */
  get pending() {
    return this.incomingEnd - this.incomingAt + this.receiveFifo.length;
  }

  /** Sends the range to the open port at its baud rate, with no pauses. */
  play(buf, offset = 0, length = buf.length - offset) {
    this.advance();
    if (this.incomingAt < this.incomingEnd) throw new Error("the line is still playing earlier bytes");
    this.incoming = buf;
    this.incomingAt = offset;
    this.incomingEnd = offset + length;
    this.receivingSince = this.clock.now();
  }

  /** Brings the FIFOs up to the present. */
  advance() {
    const arrived = Math.min(this.incomingEnd - this.incomingAt, this.bytesSince(this.receivingSince));
    if (arrived > 0) {
      const kept = Math.min(arrived, this.receiveFifo.free);
      this.receiveFifo.write(this.incoming, this.incomingAt, kept);
      this.lostBytes += arrived - kept;
      this.incomingAt += arrived;
      this.receivingSince += arrived * this.msPerByte;
    }
    const fifo = this.transmitFifo;
    for (let left = Math.min(fifo.length, this.bytesSince(this.sendingSince)); left > 0;) {
      const count = Math.min(left, fifo.fillBuf());
      this.onTransmit?.(fifo.buffer, fifo.start, count);
      fifo.consume(count);
      this.sendingSince += count * this.msPerByte;
      left -= count;
    }
    if (!fifo.length) this.sendingSince = this.clock.now();
  }

  bytesSince(time) {
    return Math.floor((this.clock.now() - time) / this.msPerByte + ROUNDING);
  }

  readableAt() {
    if (!this.pending || !this.serial?.onReadable) return Infinity;
    const toThreshold = RECEIVE_THRESHOLD - this.receiveFifo.length;
    const coming = this.incomingEnd - this.incomingAt;
    const wait = coming < toThreshold ? coming + SILENT_BYTES : toThreshold;
    return Math.max(this.nextReadableAt, this.receivingSince + wait * this.msPerByte);
  }

  writableAt() {
    if (!this.transmitInterrupt || !this.serial?.onWritable) return Infinity;
    return this.sendingSince + (this.transmitFifo.length - TRANSMIT_THRESHOLD) * this.msPerByte;
  }

  dueAt() {
    const unsent = this.transmitFifo.length;
    const sentAt = unsent ? this.sendingSince + unsent * this.msPerByte : Infinity;
    return Math.min(this.readableAt(), this.writableAt(), sentAt);
  }

  fire() {
    const now = this.clock.now();
    const readable = this.readableAt() <= now;
    const writable = this.writableAt() <= now;
    this.advance();
    if (readable) {
      this.call(this.serial.onReadable, this.receiveFifo.length);
      // Unread bytes interrupt again. Virtual time must move on meanwhile.
      this.nextReadableAt = this.clock.now() + this.msPerByte;
    }
    if (writable) {
      this.transmitInterrupt = false;
      this.advance();
      this.call(this.serial.onWritable, this.transmitFifo.free);
    }
  }

  call(callback, count) {
    const serial = this.serial;
    if (count) callback.call(serial, count);
    if (this.serial !== serial)
      throw new Error("closed in its own callback: the driver now uses freed memory");
  }
}
