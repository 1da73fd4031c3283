import { checkRange, copyBytes, ensure, inFront, serialReceiver, serialWriteFront, tryCall } from "#kernels";
import type Serial from "embedded:io/serial";
import Time from "time";
import Timer from "timer";
import { useAsMethods } from "../../kernels/contract.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import { checkLine, type LineSettings } from "../../src/hal/line-settings.js";
import type { LineControl, UartListener, UartPort } from "../../src/hal/uart-port.js";
import { checkInteger } from "../../src/io/check.js";
import { defineError } from "../../src/io/errors/error.js";
import type { ModdableIoClass, ModdableSpecifier } from "./host.js";
import { Ladder } from "./ladder.js";
import { NoTransmitPin } from "./no-transmit-pin.js";
import { openSerial } from "./serial-host.js";
import { LARGEST_PIECE, readExactly, reportZephyrError, type SerialQuirks } from "./serial-quirks.js";

/**
 * How to set up a `ModdableUartPort`. Options not named here go to the host's `Serial` as they are. The SDK honours
 * no line setting but `baud`, and on an nRF52 seven `dataBits` with `parity`.
 */
export interface ModdableUartPortOptions extends LineSettings<ModdableSpecifier> {
  /** The `Serial` class. */
  readonly io: ModdableIoClass;
  /** Which UART to use. An ESP32 defaults to 0, which also carries the debugger and boot messages, and cannot use 2. */
  readonly port?: ModdableSpecifier;
  readonly receive?: ModdableSpecifier;
  readonly transmit?: ModdableSpecifier;
  /** On a desktop, the port's path in place of pins. The desktop's `Serial` allocates for each read and write. */
  readonly device?: string;
  /**
   * How many received bytes the host can hold, from 1 to 4096: 128 by default, and 256 on Zephyr. When that many are
   * found it is reported as a loss, because the host does not tell whether it overflowed. An RP2040 and an nRF52
   * have known sizes, which prevail.
   */
  readonly fifoSize?: number;
  /** Whether a person types at the other end. */
  readonly isTerminal?: boolean;
}

const PortGone = defineError("NotConnected", "the serial port failed: was it unplugged?");

/** An `embedded:io/serial` port, for a `Uart` to own. */
export class ModdableUartPort implements UartPort {
  // XS searches an object's fields in order, so those that the kernels use come first.
  /** @internal */
  listener: UartListener | undefined = undefined;
  /** @internal */
  serial: Serial | undefined = undefined;
  /** @internal */
  inHostCallback: boolean = false;
  /** @internal */
  readonly countedFullAt: number = 0;
  /** @internal */
  readonly incoming: Uint8Array = new Uint8Array(0);
  /** What the host is known to have room for. It throws if it is offered more. */
  private room: number = 0;
  /** @internal */
  sendsBlocks: boolean = false;
  /** @internal */
  readonly block: Uint8Array;
  /** @internal */
  readonly exactFullAt: number;
  readonly isTerminal: boolean;
  readonly lineControl: LineControl;
  private readonly pieces: Ladder = new Ladder(LARGEST_PIECE);
  private readonly nothing: ArrayBuffer = new ArrayBuffer(0);
  private readonly quirks: SerialQuirks;
  private readonly reopen: () => Serial;
  private readonly canReceive: boolean;
  private readonly canTransmit: boolean;
  /** The latest time at which `room` was used up or reckoned. */
  private roomAt: number = Time.ticks;
  private readAt: number = Time.ticks;
  private writerWaits: boolean = false;
  private owesEvents: boolean = false;
  private wasFull: boolean = false;
  private mayBeDeaf: boolean = false;
  private readonly timer: Timer;

  /** Throws if the host refuses the options, for instance because a pin is in use, or would ignore a setting. */
  constructor(options: ModdableUartPortOptions) {
    // The SDK's names for these settings are held to the same rule.
    const { data, requestToSend, clearToSend } = options as unknown as Record<string, undefined>;
    const line = checkLine({ dataBits: data, rts: requestToSend, cts: clearToSend, ...options }, [
      "dataBits",
      "parity",
    ]);
    checkInteger("fifoSize", options.fifoSize ?? 1, 1, 4096);
    const callbacks = {
      onReadable: serialReceiver(this),
      onWritable: (room: number): void => {
        this.inHostCallback = true;
        this.gainRoom(room);
        this.inHostCallback = false;
      },
      onError: (code: number) => (this.quirks.tellsLineErrors ? this.reportLine(code) : this.fail()),
    };
    const { serial, quirks } = openSerial(options, line, callbacks);
    this.serial = serial;
    this.quirks = quirks;
    // eslint-disable-next-line steadyio/no-allocation -- only an ESP8266 that may have lost bytes
    this.reopen = (): Serial => openSerial(options, line, callbacks).serial;
    this.incoming = new Uint8Array(quirks.exactlyHolds || (options.fifoSize ?? quirks.fifoSize));
    if (!quirks.exactlyHolds && !quirks.hidesFullFifo && !quirks.isDesktop)
      this.countedFullAt = this.incoming.length;
    this.exactFullAt = quirks.exactlyHolds ? quirks.fifoSize : 0;
    this.block = new Uint8Array(this.pieces.within(LARGEST_PIECE).buffer, 0, 0);
    this.isTerminal = !!options.isTerminal;
    this.lineControl = { msPerByte: (1000 * line.bitsPerByte) / line.baud };
    this.canReceive = !!quirks.hasFixedPins || options.receive !== undefined;
    this.canTransmit = !!quirks.hasFixedPins || options.transmit !== undefined;
    this.sendsBlocks = this.canTransmit && !quirks.mustBePaced && !quirks.hidesFullFifo && !quirks.isDesktop;
    if (quirks.mustBePaced) this.room = LARGEST_PIECE;
    // It repeats, because the host frees a timer that has fired for the last time.
    this.timer = Timer.repeat(() => this.onTimer(), 1);
    this.setTimer();
  }

  listen(listener: UartListener): void {
    if (this.serial) this.listener = listener;
  }

  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    checkRange(buf, offset, length);
    const serial = this.serial;
    if (!serial) return BusClosed;
    if (this.writerWaits && !this.room) return 0;
    if (!this.canTransmit) return NoTransmitPin;
    if (this.quirks.mustBePaced) this.reckonRoom();
    const wanted = this.mayBeDeaf ? 0 : length < this.room ? length : this.room;
    let sent = 0;
    while (sent < wanted) {
      // eslint-disable-next-line steadyio/no-allocation -- only on a desktop
      const piece = this.pieceOf(buf, offset + sent, wanted - sent);
      if (tryCall(BusFailed, serial, serial.write, piece) === BusFailed) {
        this.room = 0;
        if (!this.awaitRoom(serial) && !sent) return BusFailed;
        break;
      }
      sent += piece.byteLength;
      // A desktop takes one write for each `onWritable`.
      this.room = this.quirks.isDesktop ? 0 : this.room - piece.byteLength;
    }
    if (sent || !(this.writerWaits || this.mayBeDeaf)) this.roomAt = Time.ticks;
    if (sent < length && !this.writerWaits) {
      this.writerWaits = true;
      if (this.quirks.mustBePaced) this.setTimer();
    }
    return sent;
  }

  poll(): void {
    const hasReceived = this.receive(0);
    if (!this.resumeWriter() && !hasReceived) return;
    this.owesEvents = true;
    this.setTimer();
  }

  /** Frees the port and its pins: at once or, from one of the port's own callbacks, on the next turn. @allocates */
  close(): void {
    const serial = this.serial;
    if (!serial) return;
    this.letGo();
    // The drivers go on using their record after a callback, even one that has freed it.
    if (this.inHostCallback) Timer.set(() => serial.close());
    else serial.close();
  }

  /** Reads at least the `announced` bytes. Returns whether there were any. @internal */
  receive(announced: number): boolean {
    const { serial, quirks } = this;
    if (!this.listener || !serial || !this.canReceive) return false;
    // eslint-disable-next-line steadyio/no-allocation -- only on a desktop
    if (quirks.isDesktop) return this.readFromDesktop(serial, this.listener);
    // Such a host announces nothing to a poll, and leaves out what waits in the hardware behind a full FIFO.
    const count = quirks.exactlyHolds
      ? readExactly(
          serial,
          this.pieces,
          this.incoming,
          announced || 1,
          !announced || announced >= quirks.fifoSize,
        )
      : serial.read(this.incoming) || 0;
    if (quirks.hidesFullFifo) this.noteRead(count);
    this.pass(count);
    return count > 0;
  }

  /** A full FIFO drops what arrives next, and nothing says whether anything did. So it counts as a gap. @internal */
  pass(count: number): void {
    const listener = this.listener;
    if (!listener || !count) return;
    if (count < this.incoming.length) listener.received(this.incoming, 0, count);
    else ensure(this, this.passFull, this.reportFull, listener);
  }

  private passFull(listener: UartListener): void {
    // The listener may poll, and later bytes must not overtake the gap.
    this.listener = undefined;
    this.wasFull = true;
    listener.received(this.incoming, 0, this.incoming.length);
  }

  private reportFull(listener: UartListener): void {
    this.listen(listener);
    if (this.serial) listener.lost(0);
  }

  /** After so long a time, a FIFO that reads as empty may be full. */
  private noteRead(count: number): void {
    const now = Time.ticks;
    if (count) this.mayBeDeaf = false;
    else if ((now - this.readAt) >>> 0 >= Math.max(3, this.fifoMs() | 0)) this.mayBeDeaf = true;
    this.readAt = now;
  }

  /** Only opening the port anew empties such a FIFO. That empties the other one too, which is let drain first. */
  private mendDeafness(): void {
    this.receive(0);
    if (!this.serial || !this.mayBeDeaf || (Time.ticks - this.roomAt) >>> 0 <= this.fifoMs() + 1) return;
    this.serial.close();
    this.serial = this.reopen();
    this.mayBeDeaf = false;
    this.readAt = Time.ticks;
    this.listener?.lost(0);
  }

  private reportLine(code: number): void {
    if (this.listener) reportZephyrError(this.listener, code, this.wasFull);
    this.wasFull = false;
  }

  private setTimer(): void {
    const { hidesFullFifo, mustBePaced } = this.quirks;
    if (!this.serial) return;
    if (this.owesEvents) Timer.schedule(this.timer, 0, 1);
    else if (hidesFullFifo) Timer.schedule(this.timer, Math.max(1, this.fifoMs() >> 1), 1);
    else if (mustBePaced && this.writerWaits) Timer.schedule(this.timer, 2 + ((3 * this.fifoMs()) >> 2), 1);
    else Timer.schedule(this.timer);
  }

  private onTimer(): void {
    if (this.owesEvents) {
      this.owesEvents = false;
      this.listener?.received(this.incoming, 0, 0);
      this.listener?.writable();
    }
    if (this.quirks.hidesFullFifo) this.mendDeafness();
    if (this.quirks.mustBePaced || this.quirks.hidesFullFifo) this.resumeWriter();
    this.setTimer();
  }

  private fifoMs(): number {
    return LARGEST_PIECE * this.lineControl.msPerByte;
  }

  /** The host tells of room only through the event loop, if at all, but its FIFO empties at the baud rate. */
  private reckonRoom(): void {
    const now = Time.ticks;
    // The first tick may have been nearly over.
    const ms = ((now - this.roomAt) >>> 0) - 1;
    if (ms <= 0 || this.room >= LARGEST_PIECE) return;
    this.room = Math.min(this.room + Math.floor(ms / this.lineControl.msPerByte), LARGEST_PIECE);
    this.roomAt = now;
  }

  /** Returns whether a waiting writer was told of room. */
  private resumeWriter(): boolean {
    if (!this.writerWaits || this.mayBeDeaf || this.quirks.isDesktop) return false;
    // Each reckoning loses a tick, so it waits for a good part of the FIFO.
    if ((Time.ticks - this.roomAt) >>> 0 <= 1 + this.fifoMs() / 2) return false;
    this.reckonRoom();
    this.gainRoom(this.room);
    return true;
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
    return !this.quirks.isDesktop && tryCall(BusFailed, serial, serial.write, this.nothing) !== BusFailed;
  }

  /** Only desktops report this. The host closes the port itself afterwards, and must not find it closed. */
  private fail(): void {
    const listener = this.listener;
    this.letGo();
    listener?.ended(PortGone);
  }

  private letGo(): void {
    this.serial = this.listener = undefined;
    this.sendsBlocks = false;
    Timer.clear(this.timer);
  }

  /** The start of the range, as a whole buffer. Only a desktop's is new. @allocates */
  private pieceOf(buf: Uint8Array, offset: number, length: number): Uint8Array | ArrayBuffer {
    if (this.quirks.isDesktop) return buf.slice(offset, offset + length).buffer;
    const piece = this.pieces.within(length);
    copyBytes(piece, 0, buf, offset, piece.length);
    return piece;
  }

  /** A desktop's `read` takes only a count. @allocates */
  private readFromDesktop(serial: Serial, listener: UartListener): boolean {
    const bytes = serial.read(this.incoming.length);
    if (bytes) listener.received(new Uint8Array(bytes), 0, bytes.byteLength);
    return !!bytes;
  }
}

useAsMethods(ModdableUartPort.prototype, {
  write: inFront(serialWriteFront, ModdableUartPort.prototype.write),
});
