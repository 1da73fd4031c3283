// Turns a board into a flash programmer for flashrom. It follows flashrom's Serial Flasher Protocol Specification.
import type { Clock, SpiDevice } from "steadyio/hal";
import type { Uart } from "steadyio/uart";

const ACK = 0x06;
const NAK = 0x15;

const NOP = 0x00;
const QUERY_VERSION = 0x01;
const QUERY_COMMANDS = 0x02;
const QUERY_NAME = 0x03;
const QUERY_SERIAL_BUFFER = 0x04;
const QUERY_BUSES = 0x05;
const QUERY_MAX_WRITE = 0x08;
const SYNC = 0x10;
const QUERY_MAX_READ = 0x11;
const SET_BUS = 0x12;
const SPI_OPERATION = 0x13;

/** A bit for each command above. */
const COMMANDS = 0x0f013f;
const NAME = "steadyio";
const SPI_BUS = 0x08;
/** A page. flashrom sends its opcode and address on top of the length that it is told. */
const MAX_WRITE = 256;
const MAX_WRITE_COMMAND = MAX_WRITE + 8;
const MAX_READ = 1024;
/** The command, and the lengths to send and to receive. */
const SPI_HEADER = 7;

/** How to set up a `Serprog`. */
export interface SerprogOptions {
  /** The silence after which an unfinished command is dropped. 500 by default. */
  readonly timeoutMs?: number;
}

/** Serves flashrom over a `Uart`, from its callbacks. Give that a receive buffer of 512 bytes or more. */
export class Serprog {
  private readonly uart: Uart;
  private readonly chip: SpiDevice;
  private readonly clock: Clock;
  private readonly timeoutMs: number;
  private readonly name: Uint8Array = new Uint8Array(16);
  private readonly header: Uint8Array = new Uint8Array(SPI_HEADER);
  private readonly payload: Uint8Array = new Uint8Array(MAX_WRITE_COMMAND);
  private readonly reply: Uint8Array = new Uint8Array(1 + MAX_READ);
  /** How many bytes of the current command have arrived, and when the last of them did. */
  private received: number = 0;
  private lastByteAt: number = 0;
  /** After lost bytes, data would pass for commands. So all is dropped until the line falls silent. */
  private lostTrack: boolean = false;
  private replyLength: number = 0;
  private replySent: number = 0;

  constructor(uart: Uart, chip: SpiDevice, clock: Clock, options: SerprogOptions = {}) {
    this.timeoutMs = options.timeoutMs ?? 500;
    if (!(this.timeoutMs > 0)) throw new Error("timeoutMs must be more than 0, not " + this.timeoutMs);
    this.uart = uart;
    this.chip = chip;
    this.clock = clock;
    for (let i = 0; i < NAME.length; i++) this.name[i] = NAME.charCodeAt(i);
    uart.onReadable = uart.onWritable = this.serve.bind(this);
  }

  /** Answers the commands that have arrived, for as long as the replies can be sent. */
  private serve(): void {
    while (this.sendReply() && this.uart.readReady() && this.receive());
  }

  /** Gives true once all of the reply is on its way. */
  private sendReply(): boolean {
    while (this.replySent < this.replyLength) {
      const count = this.uart.write(this.reply, this.replySent, this.replyLength - this.replySent);
      if (typeof count !== "number") return false;
      this.replySent += count;
    }
    return true;
  }

  /** Reads some of one command, and runs it if that was all. Gives false when the input has ended. */
  private receive(): boolean {
    const now = this.clock.now();
    if (now - this.lastByteAt > this.timeoutMs) {
      this.received = 0;
      this.lostTrack = false;
    }
    this.lastByteAt = now;
    const count = this.readPart();
    if (typeof count !== "number" && count.kind === "Overrun") {
      if (!this.lostTrack) this.answer(NAK, 0);
      this.lostTrack = true;
      return true;
    }
    if (typeof count !== "number" || !count) return false;
    if (this.lostTrack) return true;
    this.received += count;
    if (this.received === this.commandLength()) {
      this.received = 0;
      this.run(this.header[0]);
    }
    return true;
  }

  private readPart(): ReturnType<Uart["read"]> {
    if (this.lostTrack) return this.uart.read(this.payload);
    const missing = this.commandLength() - this.received;
    if (this.received < SPI_HEADER) return this.uart.read(this.header, this.received, missing);
    // A payload that is too long is still read to its end, so that the next command is found.
    const at = (this.received - SPI_HEADER) % this.payload.length;
    return this.uart.read(this.payload, at, Math.min(missing, this.payload.length - at));
  }

  /** The length of the current command, as far as its bytes so far tell. */
  private commandLength(): number {
    if (!this.received) return 1;
    if (this.header[0] !== SPI_OPERATION) return this.header[0] === SET_BUS ? 2 : 1;
    return SPI_HEADER + (this.received < SPI_HEADER ? 0 : this.lengthAt(1));
  }

  private lengthAt(index: number): number {
    return this.header[index] | (this.header[index + 1] << 8) | (this.header[index + 2] << 16);
  }

  private run(command: number): void {
    if (command === SPI_OPERATION) this.runSpi(this.lengthAt(1), this.lengthAt(4));
    else if (command === NOP) this.answer(ACK, 0);
    else if (command === QUERY_VERSION) this.answerNumber(1, 2);
    else if (command === QUERY_COMMANDS) this.answerNumber(COMMANDS, 32);
    else if (command === QUERY_SERIAL_BUFFER) this.answerNumber(Math.min(this.uart.buffer.length, 0xffff), 2);
    else if (command === QUERY_BUSES) this.answerNumber(SPI_BUS, 1);
    else if (command === QUERY_MAX_WRITE) this.answerNumber(MAX_WRITE, 3);
    else if (command === QUERY_MAX_READ) this.answerNumber(MAX_READ, 3);
    else if (command === SET_BUS) this.answer(this.header[1] & SPI_BUS ? ACK : NAK, 0);
    else if (command === QUERY_NAME) {
      this.reply.set(this.name, 1);
      this.answer(ACK, this.name.length);
    } else if (command === SYNC) {
      this.reply[1] = ACK;
      this.answer(NAK, 1);
    } else this.answer(NAK, 0);
  }

  private runSpi(sendLength: number, receiveLength: number): void {
    const fits = sendLength <= MAX_WRITE_COMMAND && receiveLength <= MAX_READ;
    const done = fits && !this.chip.writeRead(this.payload, sendLength, this.reply, 1, receiveLength);
    this.answer(done ? ACK : NAK, done ? receiveLength : 0);
  }

  /** Numbers go out lowest byte first. */
  private answerNumber(value: number, length: number): void {
    for (let i = 1; i <= length; i++) {
      this.reply[i] = value & 0xff;
      value >>= 8;
    }
    this.answer(ACK, length);
  }

  /** Sends `status`, and the `length` bytes that follow it in `reply`. */
  private answer(status: number, length: number): void {
    this.reply[0] = status;
    this.replyLength = 1 + length;
    this.replySent = 0;
  }
}
