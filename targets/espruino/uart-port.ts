import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { checkInteger } from "../../src/io/check.js";
import { viewOf } from "../../kernels/espruino/view.js";

/** How far writing may run ahead of the wire: half of the transmit queue that an nRF52832's devices share. */
const WRITE_AHEAD = 64;
/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

/** How to set up an `EspruinoUartPort`. All but `baud` and `isTerminal` go to `Serial.setup` as they are. */
export interface EspruinoUartPortOptions {
  /** Leave it out, with the options below, for a device that has no setup: `USB`, `Bluetooth` or a loopback. */
  readonly baud?: number;
  readonly tx?: Pin;
  readonly rx?: Pin;
  readonly bytesize?: 7 | 8;
  readonly parity?: "none" | "odd" | "even";
  readonly stopbits?: 1 | 2;
  /** The device file, on the Linux build. */
  readonly path?: string;
  /** Whether a person types at the other end. */
  readonly isTerminal?: boolean;
}

/** The ports that listen. All devices share one input queue and one set of error flags, which reading clears. */
let listening: EspruinoUartPort[] = [];

function noteLosses(flags: string[]): void {
  if (/FIFO|UART|,MEMORY,/.test("," + flags + ",")) listening.forEach((port) => port.skipBacklog());
}

function checkFlags(): void {
  noteLosses(E.getErrorFlags());
}

/** A `Serial` device, for a `Uart`. */
export class EspruinoUartPort implements UartPort {
  readonly isTerminal: boolean;
  private serial: Serial | undefined;
  private listener!: UartListener;
  private onData!: (text: string) => void;
  /** 0 where the device has no baud rate. */
  private readonly bytesPerSecond: number;
  /** When the wire will have carried all that was written. */
  private idleAt: number = 0;
  private waiting: boolean = false;
  /** For how many more turns of the event loop received bytes are dropped, and how many have been. */
  private turnsToSkip: number = 0;
  private skipped: number = 0;

  /** Throws if the console is on `serial`, because it would take every byte. */
  constructor(serial: Serial, options: EspruinoUartPortOptions = {}) {
    if ((global as unknown as Record<string, Serial>)[String(E.getConsole())] === serial)
      throw new Error("the console is on this port: move it with E.setConsole");
    const baud = options.baud;
    const setup = Object.assign({}, options) as Record<string, unknown>;
    delete setup.isTerminal;
    if (Object.keys(setup).length) {
      checkInteger("baud", baud as number, 101, 10000000);
      delete setup.baud;
      try {
        serial.setup(baud as number, setup);
      } catch (error) {
        serial.unsetup();
        throw error;
      }
    }
    this.serial = serial;
    this.bytesPerSecond = (baud || 0) / BITS_PER_BYTE;
    this.isTerminal = !!options.isTerminal;
  }

  listen(listener: UartListener): void {
    const serial = this.serial;
    if (!serial) return listener.ended(BusClosed);
    // Losses and bytes from before the port was opened are not this stream's.
    checkFlags();
    serial.read();
    // A loss that no later byte follows is noticed only through this event.
    if (!listening.length) E.on("errorFlag", checkFlags);
    listening.push(this);
    this.listener = listener;
    this.onData = (text) => {
      const flags = E.getErrorFlags();
      if (flags.length) noteLosses(flags);
      if (this.turnsToSkip) this.skipped += text.length;
      else listener.received(new Uint8Array(E.toArrayBuffer(text)), 0, text.length);
    };
    serial.on("data", this.onData);
  }

  /** `Serial.write` blocks once its queue is full and never says how full it is, so this follows the baud rate. */
  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    if (!this.serial) return BusClosed;
    const rate = this.bytesPerSecond;
    let count = length;
    if (rate) {
      const now = getTime();
      // The upper limit holds when `setTime` goes back.
      const queued = E.clip((this.idleAt - now) * rate, 0, WRITE_AHEAD);
      count = Math.min(length, (WRITE_AHEAD - queued) | 0);
      this.idleAt = now + (queued + count) / rate;
    }
    const bytes = viewOf(buf, offset, count);
    try {
      this.serial.write(bytes);
    } catch {
      return BusFailed;
    }
    if (count < length && !this.waiting) {
      this.waiting = true;
      setTimeout(this.resume.bind(this), (500 * WRITE_AHEAD) / rate);
    }
    return count;
  }

  close(): void {
    const serial = this.serial;
    if (!serial) return;
    this.serial = undefined;
    if (this.onData) serial.removeListener("data", this.onData);
    listening = listening.filter((port) => port !== this);
    if (!listening.length) E.removeListener("errorFlag", checkFlags);
    if (this.bytesPerSecond) serial.unsetup();
  }

  /**
   * A flag says that bytes were lost somewhere behind those that wait in the input queue, but not where. So these
   * are dropped too, up to the end of the first whole turn of the event loop, and reported as one gap. @internal
   */
  skipBacklog(): void {
    if (!this.turnsToSkip) setTimeout(this.endTurn.bind(this), 0);
    this.turnsToSkip = 2;
  }

  private endTurn(): void {
    if (--this.turnsToSkip) setTimeout(this.endTurn.bind(this), 0);
    else if (this.serial) {
      const count = this.skipped;
      this.skipped = 0;
      this.listener.lost(count);
    }
  }

  private resume(): void {
    this.waiting = false;
    if (this.serial && this.listener) this.listener.writable();
  }
}
