// embedded:io/serial as on the chips other than the ESP32, faults included. Each asks for its options in the order of
// its `serial.c`. `opened` is the latest, and a test plays its far end.
import { RingBuffer } from "steadyio";
import { board, bytesOf, checkOpen, integerOf } from "./board.js";

const ROUNDING = 1e-4;
const ENOMEM = 12;

/** The far end of the wires, which outlasts a port. */
class Wire {
  constructor() {
    this.incoming = undefined;
    this.at = 0;
    this.since = 0;
    /** What has been sent, unless a test unsets it. */
    this.sent = [];
    this.lostBytes = 0;
  }

  get pending() {
    return this.incoming ? this.incoming.length - this.at : 0;
  }

  play(bytes) {
    this.incoming = bytes;
    this.at = 0;
    this.since = board.clock.now();
  }
}

export let opened;

class ChipSerial {
  /** Reads what every port reads after its pins or port. */
  open(options, receiveSize, transmitSize) {
    const baud = options.baud | 0;
    if (baud <= 0 || baud > 20000000) throw new RangeError("invalid baud");
    this.readFormat?.(options);
    this.onReadable = options.onReadable;
    this.onWritable = options.onWritable;
    if ((options.format ?? "buffer") !== "buffer") throw new RangeError("invalid format");
    this.msPerByte = 10000 / baud;
    this.wire = board.wire ??= new Wire();
    this.received = new RingBuffer(receiveSize);
    this.unsent = new RingBuffer(transmitSize);
    this.byte = new Uint8Array(1);
    this.sendingSince = 0;
    this.isOpen = this.isPosted = this.isWritable = true;
    this.isReadable = false;
    board.clock.add((opened = this));
  }

  needPins(options) {
    if (!board.freePins(options, ["transmit", "receive"]).length) throw new Error("invalid");
  }

  dueAt() {
    if (this.isPosted) return board.clock.now();
    return Math.min(
      this.wire.pending ? this.wire.since + this.msPerByte : Infinity,
      this.unsent.length ? this.sendingSince + this.msPerByte : Infinity,
    );
  }

  /** Runs the wires and the interrupt up to the present. */
  advance() {
    const { wire, unsent, msPerByte } = this;
    const before = board.clock.now() - msPerByte + ROUNDING;
    for (; wire.pending && wire.since <= before; wire.since += msPerByte)
      this.arrive(wire.incoming, wire.at++);
    for (; unsent.length && this.sendingSince <= before; this.sendingSince += msPerByte) {
      unsent.read(this.byte);
      wire.sent?.push(this.byte[0]);
      if (!unsent.length) this.emptied();
    }
    if (!unsent.length) this.sendingSince = board.clock.now();
  }

  arrive(bytes, at) {
    if (this.received.write(bytes, at, 1) !== 1) this.wire.lostBytes++;
    this.isPosted = this.isReadable = true;
  }

  emptied() {
    this.isPosted = this.isWritable = true;
  }

  get readable() {
    return this.received.length;
  }

  fire() {
    this.advance();
    if (!this.isPosted) return;
    this.isPosted = false;
    this.deliver();
  }

  deliver() {
    if (this.isReadable) {
      this.isReadable = false;
      if (this.readable) this.onReadable(this.readable);
    }
    if (this.isWritable && this.onWritable) {
      this.isWritable = false;
      if (this.unsent.free) this.onWritable(this.unsent.free);
    }
  }

  read(into) {
    checkOpen(this.isOpen);
    this.advance();
    return this.readable ? this.received.read(into) : undefined;
  }

  /** How an RP2040 and an nRF52 read. */
  fill(into) {
    if (!into.length || into.length > this.received.length) throw new Error("invalid");
    this.received.read(into);
    return into;
  }

  write(buffer) {
    checkOpen(this.isOpen);
    this.advance();
    const bytes = bytesOf(buffer);
    if (bytes.length > this.unsent.free) throw new Error("output full");
    this.unsent.write(bytes);
  }

  close() {
    this.isOpen = false;
    board.clock.remove(this);
  }
}

export class Rp2040Serial extends ChipSerial {
  constructor(options) {
    super();
    this.needPins(options);
    this.open(options, 128, 128);
    this.hardware = new RingBuffer(32);
    this.useCount = 1;
    this.isPosted = this.isWritable = false;
    this.interrupt();
  }

  arrive(bytes, at) {
    if (this.hardware.write(bytes, at, 1) !== 1) this.wire.lostBytes++;
    if (this.hardware.length >= 4 || !this.wire.pending) this.interrupt();
  }

  emptied() {
    this.interrupt();
  }

  /** Each reason to post is counted, but only one message is sent. */
  interrupt() {
    let posts = false;
    if (this.unsent.free && this.onWritable) {
      posts = !this.isWritable;
      this.isWritable = true;
    }
    while (this.received.free && this.hardware.read(this.byte) === 1) this.received.write(this.byte);
    if (this.received.free) {
      posts ||= !this.isReadable;
      this.isReadable = true;
    }
    if (posts) this.useCount = (this.useCount + 1) & 0xff;
    this.isPosted ||= posts;
  }

  deliver() {
    this.useCount = (this.useCount - 1) & 0xff;
    if (!this.useCount) throw new Error("the use count has wrapped: the driver frees the live port");
    super.deliver();
  }

  read(into) {
    checkOpen(this.isOpen);
    this.advance();
    this.fill(into);
    this.interrupt();
    return into;
  }

  write(buffer) {
    super.write(buffer);
    this.interrupt();
  }
}

export class Nrf52Serial extends ChipSerial {
  constructor(options) {
    super();
    this.needPins(options);
    this.hasPullup = "receivePullup" in options && !!integerOf(options.receivePullup);
    this.open(options, 256, 768);
  }

  readFormat({ data = 8, parity = "none" }) {
    if ((data === 8) !== (parity === "none")) throw new RangeError("unsupported");
    this.format = `${data} ${parity}`;
  }

  read(into) {
    checkOpen(this.isOpen);
    this.advance();
    return this.received.length ? this.fill(into) : undefined;
  }
}

export class ZephyrSerial extends ChipSerial {
  constructor(options) {
    super();
    if (options.port !== "usart1") throw new Error("invalid port");
    this.open(options, 256, 256);
    this.onError = options.onError;
    this.lastError = 0;
  }

  /** `code` is what `uart_err_check` gave. */
  fault(code) {
    this.lastError = code;
    this.isPosted = true;
  }

  arrive(bytes, at) {
    if (!this.received.free) this.fault(-ENOMEM);
    super.arrive(bytes, at);
  }

  deliver() {
    const code = this.lastError;
    this.lastError = 0;
    super.deliver();
    if (code && this.isOpen) this.onError(code);
  }
}

export class Esp8266Serial extends ChipSerial {
  constructor(options) {
    super();
    this.open(options, 128, 128);
  }

  /** The count has one bit too few. */
  get readable() {
    return this.received.length & 0x7f;
  }
}
