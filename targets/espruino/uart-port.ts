import type { Gate } from "../../kernels/espruino/gate.js";
import { bytesOf, viewOf } from "../../kernels/espruino/view.js";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed, BusFailed } from "../../src/hal/errors.js";
import { FramingError, type LineError, ParityError } from "../../src/hal/line-errors.js";
import type { LineControl, UartListener, UartPort } from "../../src/hal/uart-port.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";
import { board } from "./board.js";
import { type EspruinoUartPortOptions, setUpSerial, tearDownSerial } from "./serial-setup.js";

/** How far writing may always run ahead of the wire: half of the transmit queue that an nRF52832's devices share. */
const BYTES_AHEAD = 64;
/** On a fast line it runs one turn of a busy event loop ahead, and may block for part of that. */
const TURNS_A_SECOND = 30;

type Handler = (text: string) => void;
type FlagSource = { "#onerrorFlag"?: ((flags: string[]) => void)[] };

/** The mark of ownership lies on the device, where another copy of the library, or a later run of it, finds it. */
type OwnedSerial = Serial & { steadyioPort?: EspruinoUartPort };

/** A `Serial` device, for a `Uart`. */
export class EspruinoUartPort implements UartPort {
  readonly isTerminal: boolean;
  /** @internal */
  gate: Gate | undefined;
  /** @internal */
  unread: string = "";
  /** For how many more turns of the event loop received bytes are dropped. @internal */
  turnsToSkip: number = 0;
  private bytesSkipped: number = 0;
  /** Whether nothing has arrived since the latest gap. */
  private isAtGap: boolean | undefined;
  private serial: OwnedSerial | undefined;
  private listener: UartListener | undefined;
  private takeData: Handler | undefined;
  private onTrouble: ((flags?: string[]) => void) | undefined;
  /** Whether this port was restored from an image that `save()` wrote. */
  private wasSaved: boolean | undefined;
  /** 0 where the device has no baud rate. */
  private bytesPerSecond: number = 0;
  /** When the wire will have carried all that was written, in byte times. */
  private idleAt: number = 0;
  private timer: number | undefined;

  /**
   * Throws if the console or another port is on `serial`. A port that `save()` has stored is closed instead, so that
   * code that runs at each start can open a new one.
   */
  constructor(serial: Serial, options: EspruinoUartPortOptions = {}) {
    const owner = (serial as OwnedSerial).steadyioPort;
    if (board[E.getConsole()!] === serial)
      throw new Error("the console is on this port: move it with E.setConsole");
    if (owner) {
      if (!owner.wasSaved) throw new Error("this Serial has a port: close it first");
      owner.close();
      owner.listener!.ended(BusClosed);
    }
    if (Object.keys(options).some((name) => name !== "isTerminal"))
      this.bytesPerSecond = setUpSerial(serial, options);
    this.isTerminal = !!options.isTerminal;
    this.serial = serial;
    this.serial.steadyioPort = this;
  }

  /** It can drain and change its speed, but not send a break or time a pause. */
  get lineControl(): LineControl {
    return this as unknown as LineControl;
  }

  /** @internal */
  get msPerByte(): number {
    return this.bytesPerSecond && 1000 / this.bytesPerSecond;
  }

  listen(listener: UartListener): void {
    const serial = this.serial;
    if (!serial) return listener.ended(BusClosed);
    // Losses from before the port was opened are not this stream's.
    this.shareFlags(E.getErrorFlags());
    this.listener = listener;
    this.attach();
    this.onTrouble = this.noteTrouble.bind(this);
    E.on("errorFlag", this.onTrouble);
    E.on("kill", this.onTrouble);
    if (serial._options && serial._options.errors) {
      const report = (cause: LineError): void => {
        this.receive("");
        listener.lost(0, cause);
      };
      serial.on("framing", report.bind(null, FramingError));
      serial.on("parity", report.bind(null, ParityError));
    }
  }

  /** `Serial.write` blocks once its queue is full and never says how full it is, so this follows the baud rate. */
  write(buf: Uint8Array, offset: number, length: number): number | BusError {
    const rate = this.bytesPerSecond;
    const ahead = rate > BYTES_AHEAD * TURNS_A_SECOND ? rate / TURNS_A_SECOND : BYTES_AHEAD;
    let count = length;
    if (!this.serial) return BusClosed;
    if (rate) {
      const now = getTime() * rate;
      // As in `queued`, whose call would slow a fast line.
      const queued = this.idleAt < now ? 0 : this.idleAt < now + ahead ? this.idleAt - now : ahead;
      // A call costs as much for a few bytes as for many.
      if (queued + length > ahead) count = queued > ahead / 2 ? 0 : (ahead - queued) | 0;
      this.idleAt = now + queued + count;
    }
    try {
      if (count) this.serial.write(count < buf.length ? viewOf(buf, offset, count) : buf);
    } catch {
      return BusFailed;
    }
    if (count < length) this.wakeAt(ahead / 2);
    return count;
  }

  /** @internal */
  drain(): undefined | WouldBlock | BusError {
    if (!this.serial) return BusClosed;
    if (this.queued() > 1) {
      this.wakeAt(0);
      return WouldBlock;
    }
    this.finishSending(this.serial);
    return undefined;
  }

  /** @internal */
  setBaud(baud: number): undefined | BusError {
    if (!this.serial) return BusClosed;
    if (!this.bytesPerSecond) throw new Error("this port cannot honour baud: " + baud);
    this.bytesPerSecond = setUpSerial(this.serial, Object.assign({ baud }, this.serial._options));
    return undefined;
  }

  /** Waits for the bytes that the port has taken to leave, because an nRF52 would discard them. */
  close(): void {
    const serial = this.serial;
    if (!serial) return;
    this.serial = serial.steadyioPort = undefined;
    if (this.listener) {
      ["data", "framing", "parity"].forEach((event) => serial.removeAllListeners(event));
      E.removeListener("errorFlag", this.onTrouble!);
      E.removeListener("kill", this.onTrouble!);
      if (this.turnsToSkip) this.endGap();
      else this.receive("");
    }
    if (this.bytesPerSecond) {
      this.finishSending(serial);
      tearDownSerial(serial);
    }
  }

  /** @internal */
  attach(): void {
    const serial = this.serial;
    if (!serial) return;
    if (this.takeData) serial.removeListener("data", this.takeData);
    // What arrived while there was no handler is from before the port, or from the middle of a gap.
    serial.read();
    this.takeData = this.gate ? this.gate.takeData : this.receive.bind(this);
    serial.on("data", this.takeData);
  }

  /** @internal */
  receive(text: string): void {
    this.shareFlags(E.getErrorFlags());
    if (this.gate) this.gate.release();
    text = this.unread + text;
    this.unread = "";
    this.isAtGap = false;
    if (this.turnsToSkip) this.bytesSkipped += text.length;
    else this.listener!.received(bytesOf(text), 0, text.length);
  }

  /** All devices share one set of flags, which reading clears. So whoever reads them tells the others, at once. @internal */
  shareFlags(flags: string[]): void {
    if (flags[0]) (E as FlagSource)["#onerrorFlag"]?.forEach((listener) => listener(flags));
  }

  /**
   * A flag says that bytes were lost somewhere behind those that wait in the input queue, but not where. So these are
   * dropped too, up to the end of the first whole turn of the event loop, and reported as one gap. There is a gap too
   * where `save()` stops the board, which gives no flags, and where the interpreter has removed an interrupted handler.
   */
  private noteTrouble(flags?: string[]): void {
    const names = "," + flags + ",";
    if (!flags) this.wasSaved = true;
    else if (/CALLBACK/.test(names) && !this.serial!["#ondata"]) this.attach();
    else if (!/FIFO|UART|,MEMORY,/.test(names)) return;
    // The event comes only for a flag that was clear.
    E.getErrorFlags();
    if (this.gate) this.gate.release(true);
    if (!this.turnsToSkip) setTimeout(this.endTurn.bind(this), 0);
    this.turnsToSkip = 2;
  }

  private endTurn(): void {
    if (!this.serial) return;
    if (--this.turnsToSkip) setTimeout(this.endTurn.bind(this), 0);
    else this.endGap();
  }

  private endGap(): void {
    const count = this.bytesSkipped + this.unread.length;
    this.unread = "";
    this.turnsToSkip = this.bytesSkipped = 0;
    // If the report itself runs out of memory, that must not lead to the next.
    if (this.isAtGap && !count) return;
    this.isAtGap = true;
    this.listener!.lost(count);
  }

  /** How many written bytes have yet to leave. The upper limit holds when `setTime` goes back. */
  private queued(): number {
    return E.clip(
      this.idleAt - getTime() * this.bytesPerSecond,
      0,
      BYTES_AHEAD + this.bytesPerSecond / TURNS_A_SECOND,
    );
  }

  /** Blocks until the line is idle. `flush` waits for the interpreter's queue, and two bytes can lie beyond it. */
  private finishSending(serial: Serial): void {
    if (!this.idleAt) return;
    serial.flush?.();
    for (const end = getTime() + (this.queued() + 2) / this.bytesPerSecond; getTime() < end;);
    this.idleAt = 0;
  }

  /** Has `writable` called once only `queued` bytes are left to send. */
  private wakeAt(queued: number): void {
    this.timer ??= setTimeout(this.wake.bind(this), (1000 * (this.queued() - queued)) / this.bytesPerSecond);
  }

  private wake(): void {
    this.timer = undefined;
    if (this.serial && this.listener) this.listener.writable();
  }
}
