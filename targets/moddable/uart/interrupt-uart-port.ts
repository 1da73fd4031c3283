import Timer from "timer";
import { useAsMethods } from "../../../kernels/contract.js";
import type { BusError } from "../../../src/hal/bus-error.js";
import { BusClosed } from "../../../src/hal/errors.js";
import { FramingError, LineBreak, type LineError, ParityError } from "../../../src/hal/line-errors.js";
import { checkLine, type Line, type LineSettings } from "../../../src/hal/line-settings.js";
import type { LineControl, UartListener, UartPort } from "../../../src/hal/uart-port.js";
import { checkInteger } from "../../../src/io/check.js";
import { constant } from "../../../src/io/errors/error.js";
import { WouldBlock } from "../../../src/io/errors/stream-errors.js";
import type { Uart } from "../../../src/uart/uart.js";
import { NoTransmitPin } from "../no-transmit-pin.js";
import {
  beginBreak,
  closeUart,
  collect,
  countHeld,
  type Handle,
  isDrained,
  keepTime,
  openUart,
  setBaud,
  type Settings,
  setTiming,
  startUart,
  take,
  takeWritable,
  writeToDriver,
} from "./driver.js";

/** How to set up an `InterruptUartPort`. It needs `receive`, `transmit` or both. */
export interface InterruptUartPortOptions extends LineSettings<number> {
  readonly receive?: number;
  readonly transmit?: number;
  /** Which UART to use. By default an ESP32 takes the first free one from 1 up, and an RP2040 the one that has the pins. */
  readonly port?: number;
  /** The longest that a received byte waits to be announced, from 1 to 1,000. 10 by default. */
  readonly latencyMs?: number;
  /** The size of the interrupt's own ring, up to 1 MB. By default that of the `Uart`'s, and at least 1,024. */
  readonly receiveBuffer?: number;
  /** The same for sending. By default that of the `Uart`'s. */
  readonly transmitBuffer?: number;
  /** Whether a person types at the other end. */
  readonly isTerminal?: boolean;
}

const SLOWEST = 50;
const FASTEST = 20000000;
const LARGEST_RING = 0x100000;
const LAST_PIN = 63;
const UNSET = -1;
/** As `UartMark` and `UART_PIECE` in the C. */
const CAUSES: readonly (LineError | undefined)[] = constant([
  undefined,
  undefined,
  FramingError,
  ParityError,
  LineBreak,
]);
const PAUSE = 5;
const PIECE = 128;

/** @allocates */
function settingsOf(options: InterruptUartPortOptions, line: Line): Settings {
  const need = (name: keyof InterruptUartPortOptions, pin: "receive" | "transmit"): void => {
    if (options[name] !== undefined && options[name] !== false && options[pin] === undefined)
      throw new Error(name + " needs a " + pin + " pin");
  };
  if (options.receive === undefined && options.transmit === undefined)
    throw new Error("a port needs a receive pin, a transmit pin or both");
  if (line.flowControl === "hardware" && options.rts === undefined && options.cts === undefined)
    throw new Error("flowControl needs an rts pin, a cts pin or both");
  need("rts", "receive");
  need("cts", "transmit");
  need("driverEnable", "transmit");
  checkInteger("baud", line.baud, SLOWEST, FASTEST);
  const numberOf = (name: keyof InterruptUartPortOptions): number => {
    const value = options[name] as number | undefined;
    if (value !== undefined) checkInteger(name, value, 0, LAST_PIN);
    return value ?? UNSET;
  };
  return new Int32Array([
    numberOf("receive"),
    numberOf("transmit"),
    numberOf("rts"),
    numberOf("cts"),
    numberOf("driverEnable"),
    numberOf("port"),
    line.baud,
    line.dataBits,
    line.parity === "none" ? 0 : line.parity === "even" ? 1 : 2,
    line.stopBits,
  ]).buffer;
}

export interface InterruptUartPort {
  write(buf: Uint8Array, offset: number, length: number): number | BusError;
}

/** A UART whose interrupt fills and drains fixed rings, for a `Uart` to own. */
export class InterruptUartPort implements UartPort {
  /** @internal */
  listener: UartListener | undefined = undefined;
  /** @internal */
  handle: Handle | undefined = undefined;
  /** @internal */
  refusal: BusError | undefined;
  readonly isTerminal: boolean;
  readonly lineControl: LineControl = this;
  private readonly line: Line;
  private baud: number;
  private readonly latencyMs: number;
  private pauseMs: number = 0;
  private readonly receiveSize: number | undefined;
  private readonly transmitSize: number | undefined;
  private readonly piece: Uint8Array = new Uint8Array(PIECE);
  /** For what no interrupt tells: the end of a long pause or a break, and room in the listener. */
  private readonly timer: Timer;
  private retryMs: number = 1;
  /** Whether a poll has taken the place of an event. */
  private owesEvents: boolean = false;

  /** Throws, naming the option, if one is malformed, in use, or more than the chip can do. */
  constructor(options: InterruptUartPortOptions) {
    this.line = checkLine(options, [
      "dataBits",
      "parity",
      "stopBits",
      "flowControl",
      "rts",
      "cts",
      "driverEnable",
      "dropEcho",
    ]);
    this.baud = this.line.baud;
    this.latencyMs = options.latencyMs ?? 10;
    this.receiveSize = options.receiveBuffer;
    this.transmitSize = options.transmitBuffer;
    checkInteger("latencyMs", this.latencyMs, 1, 1000);
    checkInteger("receiveBuffer", this.receiveSize ?? 1, 1, LARGEST_RING);
    checkInteger("transmitBuffer", this.transmitSize ?? 1, 1, LARGEST_RING);
    this.isTerminal = !!options.isTerminal;
    this.refusal = options.transmit === undefined ? NoTransmitPin : undefined;
    this.handle = openUart(this, settingsOf(options, this.line));
    this.retime(this.handle);
    // It repeats, because the host frees a timer that has fired for the last time.
    this.timer = Timer.repeat(() => this.onTimer(), 1);
    Timer.schedule(this.timer);
  }

  /** @internal */
  get msPerByte(): number {
    return (1000 * this.line.bitsPerByte) / this.baud;
  }

  /** Sets the rings aside. Throws if there is no memory for them. @allocates */
  listen(listener: UartListener): void {
    if (!this.handle) return listener.ended(BusClosed);
    const uart = listener as Partial<Uart>;
    const receiveSize = this.receiveSize ?? Math.max(1024, uart.receiveRing?.capacity ?? 0);
    const transmitSize = this.transmitSize ?? uart.transmitRing?.capacity ?? 256;
    startUart(this.handle, receiveSize, transmitSize, +this.line.dropEcho);
    this.listener = listener;
  }

  poll(): void {
    if (!this.listener) return;
    collect(this.handle!);
    this.serve(false, true);
  }

  /** Hands over what has been received, gives up what has not been sent, and frees the UART and its pins. */
  close(): void {
    const { handle, listener } = this;
    if (!handle) return;
    this.handle = this.listener = undefined;
    this.refusal = BusClosed;
    Timer.clear(this.timer);
    try {
      if (!listener) return;
      collect(handle);
      for (let left = countHeld(handle); left > 0;) left -= this.pass(handle, listener, PIECE) || left;
    } finally {
      closeUart(handle);
    }
  }

  /** @internal */
  drain(): undefined | WouldBlock | BusError {
    if (!this.handle) return BusClosed;
    return isDrained(this.handle) ? undefined : WouldBlock;
  }

  /** @internal */
  setBaud(baud: number): undefined | BusError {
    const { handle, baud: before } = this;
    if (!handle) return BusClosed;
    checkInteger("baud", baud, SLOWEST, FASTEST);
    setBaud(handle, baud);
    this.baud = baud;
    if (this.retime(handle)) return undefined;
    this.setBaud(before);
    throw new Error("this port cannot time the pauses that were asked for at baud: " + baud);
  }

  /** @internal */
  sendBreak(ms: number): undefined | BusError {
    if (this.refusal) return this.refusal;
    beginBreak(this.handle!, 1000 * ms);
    this.lookAgain(0);
    return undefined;
  }

  /** @internal */
  markPauses(ms: number): boolean {
    const { handle, pauseMs: before } = this;
    if (!handle) return false;
    this.pauseMs = ms;
    if (this.retime(handle)) return true;
    this.markPauses(before);
    return false;
  }

  /** @internal */
  deliver(hasMoved: boolean): void {
    this.serve(hasMoved, false);
  }

  private onTimer(): void {
    Timer.schedule(this.timer);
    if (this.owesEvents) {
      this.owesEvents = false;
      this.listener?.received(this.piece, 0, 0);
      this.listener?.writable();
    }
    this.serve(false, false);
  }

  /** Delivers what waits now and no more, so that a fast sender cannot hold the event loop. */
  private serve(hasMoved: boolean, isPoll: boolean): void {
    const { handle, listener } = this;
    if (!handle || !listener) return;
    let wait = keepTime(handle);
    let left = countHeld(handle);
    let room = PIECE;
    while (left > 0 && (room = listener.room ? listener.room() : PIECE)) {
      left -= this.pass(handle, listener, room < PIECE ? room : PIECE) || left;
      hasMoved = true;
      if (!this.handle) return;
    }
    const isWritable = takeWritable(handle);
    if (isPoll && (hasMoved || isWritable)) this.owesEvents = true;
    // Nothing says when a full listener has gained room, so it is asked again, less and less often.
    this.retryMs = hasMoved ? 1 : Math.min(2 * this.retryMs, this.latencyMs);
    if (!room && !(wait && wait < this.retryMs)) wait = this.retryMs;
    if (this.owesEvents) this.lookAgain(0);
    else if (wait) this.lookAgain(wait);
    if (isWritable) listener.writable();
  }

  /** Gives the listener the next bytes or mark. Returns how many bytes, 1 for a mark, and 0 if nothing waits. */
  private pass(handle: Handle, listener: UartListener, room: number): number {
    const count = take(handle, this.piece, 0, room);
    if (count > 0) listener.received(this.piece, 0, count);
    else if (count === -PAUSE) listener.paused?.();
    else if (count) listener.lost(-count >> 3, CAUSES[-count & 7]);
    return count < 0 ? 1 : count;
  }

  private lookAgain(ms: number): void {
    Timer.schedule(this.timer, ms, 1);
  }

  private retime(handle: Handle): boolean {
    const pauseUs = Math.ceil(1000 * this.pauseMs);
    return setTiming(handle, this.baud, this.line.bitsPerByte, 1000 * this.latencyMs, pauseUs);
  }
}

useAsMethods(InterruptUartPort.prototype, { write: writeToDriver });
