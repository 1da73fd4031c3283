import { checkRange, copyBytes } from "#kernels";
import type Serial from "embedded:io/serial";
import Time from "time";
import Timer from "timer";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError } from "../../src/io/errors/error.js";
import { type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";
import { Ladder } from "./ladder.js";

/** How to set up a `ModdableUartPort`. Options not named here go to the host's `Serial` as they are. */
export interface ModdableUartPortOptions {
  /** The `Serial` class. */
  readonly io: ModdableIoClass;
  /** 115200 by default. */
  readonly baud?: number;
  /** Which UART to use. An ESP32 defaults to 0, which also carries the debugger and boot messages. */
  readonly port?: ModdableSpecifier;
  readonly receive?: ModdableSpecifier;
  readonly transmit?: ModdableSpecifier;
  /** On a desktop, the port's path in place of pins. The desktop's `Serial` allocates for each read and write. */
  readonly device?: string;
  /**
   * The size of each hardware FIFO, from 1 to 4096: 128 by default, as on an ESP32. A receive FIFO that is
   * found full is reported as a loss, because the host does not tell whether it overflowed.
   */
  readonly fifoSize?: number;
  /** Whether a person types at the other end. */
  readonly isTerminal?: boolean;
}

const NoTransmitPin = defineError("Unsupported", "the serial port was opened without a transmit pin");
const PortGone = defineError("NotConnected", "the serial port failed: was it unplugged?");

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;
const LARGEST_PIECE = 128;

/** An `embedded:io/serial` port, for a `Uart` to own. */
export class ModdableUartPort implements UartPort {
  // XS searches an object's fields in order, so those of the receive path come first.
  private listener: UartListener | undefined = undefined;
  private serial: Serial | undefined = undefined;
  private readonly incoming: Uint8Array;
  private readonly fifoSize: number;
  readonly isTerminal: boolean;
  private readonly outgoing: Ladder = new Ladder(LARGEST_PIECE);
  private readonly nothing: ArrayBuffer = new ArrayBuffer(0);
  private readonly isDesktop: boolean;
  private readonly canReceive: boolean;
  private readonly canTransmit: boolean;
  /** How long a full transmit FIFO takes to empty. */
  private readonly drainMs: number;
  /** What the host is known to have room for. It throws if it is offered more. */
  private room: number = 0;
  private wroteAt: number = Time.ticks;
  private writerWaits: boolean = false;
  private readonly afterPoll: Timer;
  private readonly isInHostCallback: () => boolean;

  /** Throws if the host refuses the options, for instance because a pin is in use. */
  constructor(options: ModdableUartPortOptions) {
    const baud = options.baud ?? 115200;
    this.fifoSize = options.fifoSize ?? 128;
    checkInteger("baud", baud, 1, MAX_SIZE);
    checkInteger("fifoSize", this.fifoSize, 1, 4096);
    this.incoming = new Uint8Array(this.fifoSize);
    this.isTerminal = !!options.isTerminal;
    this.isDesktop = options.device !== undefined;
    this.canReceive = this.isDesktop || options.receive !== undefined;
    this.canTransmit = this.isDesktop || options.transmit !== undefined;
    this.drainMs = Math.ceil((1000 * BITS_PER_BYTE * this.fifoSize) / baud);

    const { incoming, fifoSize } = this;
    // A variable is quicker to set than a field.
    let inHostCallback = false;
    this.isInHostCallback = (): boolean => inHostCallback;
    // This runs for every burst, so it repeats the usual case of `receive` to save a call.
    const onFifoReadable = (): void => {
      const listener = this.listener;
      if (!listener) return;
      inHostCallback = true;
      const count = serial.read(incoming) as number;
      if (count < fifoSize) listener.received(incoming, 0, count);
      else if (count) this.receivedFullFifo(listener);
      inHostCallback = false;
    };
    const serial: Serial = openHost("Serial", options, {
      baud,
      format: "buffer",
      onReadable: this.isDesktop ? () => this.receive() : onFifoReadable,
      onWritable: (room: number): void => {
        inHostCallback = true;
        this.gainRoom(room);
        inHostCallback = false;
      },
      onError: () => this.fail(),
    });
    this.serial = serial;
    // It repeats, because the host frees a timer that has fired for the last time.
    this.afterPoll = Timer.repeat(() => this.repeatEvents(), 1);
    Timer.schedule(this.afterPoll);
  }

  listen(listener: UartListener): void {
    if (this.serial) this.listener = listener;
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    checkRange(buf, offset, length);
    const serial = this.serial;
    if (!serial) return BusClosed;
    if (!this.canTransmit) return NoTransmitPin;
    const wanted = length < this.room ? length : this.room;
    let sent = 0;
    try {
      if (this.isDesktop) sent = this.writeToDesktop(serial, buf, offset, wanted);
      else
        while (sent < wanted) {
          const piece = this.outgoing.within(wanted - sent);
          copyBytes(piece, 0, buf, offset + sent, piece.length);
          serial.write(piece);
          sent += piece.length;
          this.room -= piece.length;
        }
    } catch {
      this.room = 0;
      if (!this.awaitRoom(serial) && !sent) return BusFailed;
    }
    if (sent) this.wroteAt = Time.ticks;
    if (sent < length) this.writerWaits = true;
    return sent;
  }

  poll(): void {
    let delivered = this.canReceive && this.receive();
    // The host tells of room only through the event loop, but the FIFO empties at the baud rate.
    if (this.writerWaits && !this.isDesktop && (Time.ticks - this.wroteAt) >>> 0 > this.drainMs) {
      this.wroteAt = Time.ticks;
      this.gainRoom(this.fifoSize);
      delivered = true;
    }
    if (delivered && this.serial) Timer.schedule(this.afterPoll, 0, 1);
  }

  /** Frees the port and its pins: at once or, from one of the port's own callbacks, on the next turn. @allocates */
  close(): void {
    const serial = this.serial;
    if (!serial) return;
    this.serial = this.listener = undefined;
    Timer.clear(this.afterPoll);
    // The ESP32's driver goes on using its record after a callback, even one that has freed it.
    if (this.isInHostCallback()) Timer.set(() => serial.close());
    else serial.close();
  }

  /** Returns whether there were any bytes. */
  private receive(): boolean {
    const { listener, serial } = this;
    if (!listener || !serial) return false;
    if (this.isDesktop) return this.readFromDesktop(serial, listener);
    const count = serial.read(this.incoming);
    if (count === this.fifoSize) this.receivedFullFifo(listener);
    else if (count) listener.received(this.incoming, 0, count);
    return !!count;
  }

  private repeatEvents(): void {
    Timer.schedule(this.afterPoll);
    this.listener?.received(this.incoming, 0, 0);
    this.listener?.writable();
  }

  /** A full FIFO drops what arrives next, and nothing says whether anything did. So it counts as a gap. */
  private receivedFullFifo(listener: UartListener): void {
    // The listener may poll, and later bytes must not overtake the gap.
    this.listener = undefined;
    try {
      listener.received(this.incoming, 0, this.fifoSize);
    } finally {
      this.listen(listener);
      if (this.serial) listener.lost(0);
    }
  }

  private gainRoom(room: number): void {
    this.room = room;
    if (!this.writerWaits || !this.listener) return;
    this.writerWaits = false;
    this.listener.writable();
  }

  /**
   * A write throws when something else, such as `trace`, has filled the FIFO. Only a write that succeeds asks
   * for another `onWritable`, and an empty one always fits. Returns false if even that fails.
   */
  private awaitRoom(serial: Serial): boolean {
    if (this.isDesktop) return false;
    try {
      serial.write(this.nothing);
      return true;
    } catch {
      return false;
    }
  }

  /** Only desktops report this. The host closes the port itself afterwards, and must not find it closed. */
  private fail(): void {
    const listener = this.listener;
    this.serial = this.listener = undefined;
    Timer.clear(this.afterPoll);
    listener?.ended(PortGone);
  }

  /** A desktop's `read` takes only a count. @allocates */
  private readFromDesktop(serial: Serial, listener: UartListener): boolean {
    const bytes = serial.read(this.fifoSize);
    if (bytes) listener.received(new Uint8Array(bytes), 0, bytes.byteLength);
    return !!bytes;
  }

  /** A desktop's `write` takes only an `ArrayBuffer`, and only one for each `onWritable`. @allocates */
  private writeToDesktop(serial: Serial, buf: Uint8Array, offset: number, length: number): number {
    if (!length) return 0;
    this.room = 0;
    serial.write(buf.slice(offset, offset + length).buffer);
    return length;
  }
}
