import { checkRange } from "#kernels";
import type { BusError } from "../../../src/hal/bus-error.js";
import { BusClosed } from "../../../src/hal/errors.js";
import { FramingError, LineBreak, type LineError, ParityError } from "../../../src/hal/line-errors.js";
import { checkLine, type LineSettings } from "../../../src/hal/line-settings.js";
import type { LineControl, UartListener, UartPort } from "../../../src/hal/uart-port.js";
import { checkInteger } from "../../../src/io/check.js";
import type { SimClock, SimEventSource } from "../clock.js";
import type { SimPin } from "../pin.js";
import { Hardware } from "./hardware.js";
import { BREAK, FRAMING, PARITY } from "./receiver.js";

const LONGEST_SILENCE_MS = 1000000;

/** How to set up a `SimUartPort`. It honours every line setting. */
export interface SimUartPortOptions extends LineSettings<SimPin> {
  readonly isTerminal?: boolean;
  /** How many bytes it holds each way while the program is busy, from 2 to 65536. 128 by default. */
  readonly fifoSize?: number;
}

/** A UART with a baud rate and FIFOs. A program that blocks for too long loses bytes, as on a board. */
export class SimUartPort implements UartPort, SimEventSource {
  /** Gets the bytes that the program sent, once they have crossed the wire. `buf` is reused afterwards. */
  onTransmit: ((buf: Uint8Array, offset: number, length: number) => void) | undefined = undefined;
  /** Gets the length of each break that the program sends, as it begins. */
  onBreak: ((ms: number) => void) | undefined = undefined;
  readonly isTerminal: boolean;
  readonly lineControl: LineControl;
  /** @internal */
  readonly hardware: Hardware;
  private readonly rts: SimPin | undefined;
  private readonly driverEnable: SimPin | undefined;
  private listener: UartListener | undefined = undefined;
  /** Whether a poll has taken the place of an event. */
  private owesReadable: boolean = false;
  private owesWritable: boolean = false;

  constructor(clock: SimClock, options: SimUartPortOptions = {}) {
    const line = checkLine(options, [
      "dataBits",
      "parity",
      "stopBits",
      "flowControl",
      "rts",
      "cts",
      "driverEnable",
      "dropEcho",
    ]);
    const { fifoSize = 128, rts, cts, driverEnable } = options;
    checkInteger("fifoSize", fifoSize, 2, 65536);
    (["rts", "cts", "driverEnable"] as const).forEach(checkPin, options);
    this.lineControl = this.hardware = new Hardware(clock, line, fifoSize, cts);
    this.hardware.onBreak = (ms): void => {
      this.transmit();
      this.drivePins();
      if (this.onBreak) this.onBreak(ms);
    };
    this.isTerminal = !!options.isTerminal;
    this.rts = rts;
    this.driverEnable = driverEnable;
    this.drivePins();
    clock.add(this);
  }

  /** How many bytes on their way to the program have not yet reached it or been reported lost. */
  get pending(): number {
    const { playlist, receiver } = this.hardware;
    return playlist.pending + receiver.length + receiver.lost;
  }

  /**
   * Sends the range to the program at the baud rate, with no pauses. Behind something that is still being played,
   * the bytes are copied. Otherwise they are not: leave them unchanged until `pending` is 0.
   */
  play(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): void {
    checkRange(buf, offset, length);
    this.hardware.playlist.addBytes(buf, offset, length, this.now());
  }

  /** Keeps the line silent for `ms`, up to 1,000,000, before what is played next. */
  playSilence(ms: number): void {
    if (!(ms >= 0 && ms <= LONGEST_SILENCE_MS))
      throw new Error("a silence must be from 0 to 1000000 ms, not " + ms);
    this.hardware.playlist.addSilence(ms, this.now());
  }

  /** Plays a `FramingError`, `ParityError` or `LineBreak` in the place of one byte. */
  playError(error: LineError): void {
    if (error !== FramingError && error !== ParityError && error !== LineBreak)
      throw new Error("error must be FramingError, ParityError or LineBreak");
    const symbol = error === FramingError ? FRAMING : error === ParityError ? PARITY : BREAK;
    this.hardware.playlist.add(symbol, this.now());
  }

  listen(listener: UartListener): void {
    this.listener = listener;
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    const hardware = this.hardware;
    if (hardware.closed) return BusClosed;
    const now = this.now();
    const count = hardware.transmitter.fifo.write(buf, offset, length);
    if (typeof count !== "number" || !count) return 0;
    hardware.sending = true;
    hardware.transmitter.restart(now, hardware.clearToSend);
    this.drivePins();
    return count;
  }

  poll(): void {
    this.hardware.advance();
    if (this.receive()) this.owesReadable = true;
    const freed = this.transmit();
    this.drivePins();
    if (!freed || !this.listener) return;
    this.owesWritable = true;
    this.listener.writable();
  }

  close(): void {
    const hardware = this.hardware;
    hardware.advance();
    hardware.closed = true;
    hardware.transmitter.fifo.clear();
    hardware.transmitter.crossed = hardware.transmitter.breakMs = 0;
    this.listener = undefined;
    this.drivePins();
  }

  dueAt(): number {
    const hardware = this.hardware;
    if (!this.listener) return Infinity;
    const interrupts = this.readable || (hardware.sending && !hardware.transmitter.busy);
    return interrupts || this.owesReadable || this.owesWritable ? hardware.clock.now() : hardware.dueAt();
  }

  fire(): void {
    const { hardware, owesReadable, owesWritable } = this;
    this.owesReadable = this.owesWritable = false;
    hardware.advance();
    this.drivePins();
    if ((this.readable || owesReadable) && !this.receive() && owesReadable && this.listener)
      this.listener.received(hardware.transmitter.fifo.buffer, 0, 0);
    const finished = hardware.sending && !hardware.transmitter.busy;
    if (finished) hardware.sending = false;
    if (finished || owesWritable) this.transmit();
    if ((finished || owesWritable) && this.listener) this.listener.writable();
  }

  /** The time, once the wires have caught up with it. */
  private now(): number {
    this.hardware.advance();
    return this.hardware.clock.now();
  }

  /** How many bytes the listener may be given. Only flow control holds them back. */
  private get room(): number {
    const listener = this.listener;
    if (!listener) return 0;
    return this.hardware.hasFlowControl && listener.room ? listener.room() : Infinity;
  }

  private get readable(): boolean {
    return !this.hardware.receiver.untilInterrupt && this.room > 0;
  }

  /** Returns whether there was anything to deliver. So does `transmit`. */
  private receive(): boolean {
    const receiver = this.hardware.receiver;
    let delivered = false;
    // What arrives during the callbacks waits for the next event, so that other parts get their turn.
    for (
      let left = receiver.length + receiver.lost;
      left > 0 && receiver.length + receiver.lost && this.room;
    ) {
      delivered = true;
      left -= receiver.deliverNext(this.listener as UartListener, this.room);
    }
    this.drivePins();
    return delivered;
  }

  private transmit(): boolean {
    const transmitter = this.hardware.transmitter;
    const fifo = transmitter.fifo;
    if (!transmitter.crossed) return false;
    while (transmitter.crossed) {
      const start = fifo.start;
      const count = Math.min(transmitter.crossed, fifo.capacity - start);
      if (this.onTransmit) this.onTransmit(fifo.buffer, start, count);
      if (this.hardware.closed) break;
      fifo.consume(count);
      transmitter.crossed -= count;
    }
    return true;
  }

  private drivePins(): void {
    if (this.rts) this.rts.write(this.hardware.receiver.room ? 0 : 1);
    if (this.driverEnable) this.driverEnable.write(this.hardware.transmitter.busy ? 1 : 0);
  }
}

function checkPin(this: SimUartPortOptions, name: "rts" | "cts" | "driverEnable"): void {
  const pin = this[name];
  if (pin !== undefined && !(pin && typeof pin.write === "function"))
    throw new Error(name + " must be a SimPin, not " + pin);
}
